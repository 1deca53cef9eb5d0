"""What the workbench needs beyond the commands. None of it is public."""
