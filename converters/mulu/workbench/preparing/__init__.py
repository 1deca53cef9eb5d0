"""The pages of the archive that sends. They show and edit one job."""
