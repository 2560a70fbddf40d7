"""Version 1 of the API. Its routes and keys are a public interface: add, but never change."""
