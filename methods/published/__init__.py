"""One package for each published method, and the registry that finds them."""
