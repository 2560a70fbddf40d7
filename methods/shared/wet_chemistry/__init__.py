"""What laboratory analyses of a liquid sample share: standard curves and replicates."""
