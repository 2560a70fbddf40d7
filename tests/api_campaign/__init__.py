"""Schemathesis against a real server of our own, with real records. See docs/programmer/api.md."""
