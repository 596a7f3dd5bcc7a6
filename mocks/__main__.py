import sys

from .board.running.runner import main

sys.exit(main())
