import sys

from .board.running.repeatable import restart_with_fixed_hashes
from .board.running.runner import main

restart_with_fixed_hashes()
sys.exit(main())
