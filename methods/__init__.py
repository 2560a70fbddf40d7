"""The science: test file in, results out. No Django, no database, no I/O."""

# Raise this with any change to a result, a check or the result's layout. Stored results of open
# tests then show as stale, and are calculated again. A changed result goes in `corrections.py`.
EDITION = 2
