"""The rules of performance, on plain values, for every format."""
