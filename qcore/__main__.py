"""`python -m qcore` is the same as `qcore`."""

import sys

from qcore.cli import main

sys.exit(main())
