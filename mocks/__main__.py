import sys

from .board.runner import main

sys.exit(main())
