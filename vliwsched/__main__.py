"""``python -m vliwsched``."""

import sys

from vliwsched.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
