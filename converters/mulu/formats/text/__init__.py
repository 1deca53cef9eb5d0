"""Delimited text, and the encodings of all text."""
