"""Turning heard notes into a page that a person can read, on plain values."""
