"""Brings what was typed on a tablet together with what the server holds."""
