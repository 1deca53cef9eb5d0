"""Volumes and their items: which item lies in which volume, for checking and for filling alike."""
