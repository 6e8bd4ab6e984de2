"""The built-in tunings."""
