"""Containers: rows in, rows out. They know bytes, cells and encodings, and nothing of provinces."""
