"""The rules for making a part ready for the stand."""
