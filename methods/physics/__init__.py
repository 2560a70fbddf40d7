"""Equations that methods share, in SI."""
