"""``python -m exactcake``."""

import sys

from exactcake.cli import main

if __name__ == "__main__":
    sys.exit(main())
