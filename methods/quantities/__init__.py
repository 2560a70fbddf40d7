"""Numbers as people type them, units, and kinds of quantity."""
