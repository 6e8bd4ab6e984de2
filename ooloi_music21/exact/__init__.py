"""Exact numbers, tunings and notes. Standard library and pitch only."""
