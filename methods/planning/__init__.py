"""Before a test: where to sample, with which nozzle, how fast and for how long."""
