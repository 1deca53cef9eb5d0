"""Helps a standards body to write a profile: starts one from a table of fields, and finds its mistakes."""
