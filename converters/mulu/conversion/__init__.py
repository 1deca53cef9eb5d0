"""Writes catalogues in another container, or as another table."""
