import sys

from emgtensor.cli.main import main

sys.exit(main())
