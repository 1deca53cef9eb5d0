"""The pages of the archive that receives: verifying a hand-over, and keeping its holdings."""
