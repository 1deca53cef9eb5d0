"""Runs a job: converts all its sources, and packs the tables as one hand-over."""
