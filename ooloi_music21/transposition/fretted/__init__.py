"""Choosing strings and frets for transposed tablature and chord diagrams."""
