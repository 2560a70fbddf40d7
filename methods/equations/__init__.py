"""Expressions that keep their working, and the worksheet that holds them."""
