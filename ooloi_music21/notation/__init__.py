"""The rules of the page, on plain values, for every format."""
