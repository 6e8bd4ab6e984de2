"""The rules of notation that every job shares, on plain values and for every file format."""
