"""Levels, marks, and all else that speaks against a record's being open."""
