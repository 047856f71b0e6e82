#!/usr/bin/env python
import sys

from leafledger.cli.main import manage

if __name__ == "__main__":
    manage(sys.argv)
