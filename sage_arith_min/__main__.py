"""``python -m sage_arith_min``."""

import sys

from .text.cli import main

if __name__ == "__main__":
    sys.exit(main())
