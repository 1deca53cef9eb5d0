"""Judges files as they are."""
