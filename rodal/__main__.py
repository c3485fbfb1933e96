import sys

from rodal.cli import main

sys.exit(main())
