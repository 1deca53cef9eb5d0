"""Tells which records of a catalogue were added, removed or changed."""
