"""The public functions: each picks the adapter for the music it is given."""
