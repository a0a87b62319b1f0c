import sys

from fuzzyhub.cli import main

sys.exit(main())
