"""What the code generator learns of a machine from its forms and its convention."""
