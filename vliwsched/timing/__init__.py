"""When results arrive, what each cycle has room for, and how long a path takes."""
