"""The test file: its inputs, sections and containers, and how it is read."""
