"""``python -m exactcake``."""

import sys

from exactcake.cli import start

if __name__ == "__main__":
    sys.exit(start())
