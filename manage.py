#!/usr/bin/env python
from fluebook.config.cli import main

if __name__ == "__main__":
    main()
