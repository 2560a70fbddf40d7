"""Instrument tolerances, carried through a test's own equations by Monte Carlo."""

from methods.uncertainty.describe import describe_uncertainty

__all__ = ["describe_uncertainty"]
