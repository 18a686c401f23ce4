"""Stand in for the assembler of a build."""
