"""Guidance during a run: what to set at each point, and how the run stands so far."""
