"""Which converted records reach the output, and with which marks: --update, then --review, then --only."""
