"""Equations that methods share, in SI. Each example's answer is worked in its docstring."""
