import sys

from xlsolver.cli import main

if __name__ == "__main__":
    sys.exit(main())
