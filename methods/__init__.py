"""The science: test file in, results out. No Django, no database, no I/O."""

# Fluebook's version is kept here because every result names the version that made it.
__version__ = "0.2.0"

# Raise this with any change to a result, a check or the result's layout. Stored results of open
# tests then show as stale, and are calculated again. A changed result goes in the register
# in `framework/corrections.py`.
EDITION = 2
