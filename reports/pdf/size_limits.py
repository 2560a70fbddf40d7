"""How many bytes of a file are read to verify a report."""

LARGEST_REPORT = 1_000_000_000
LARGEST_CERTIFICATES = 5_000_000
