"""The outcome of a calculation, and its JSON."""
