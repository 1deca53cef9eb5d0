"""Hand-over packages and their paperwork, for the sender and for the receiver."""
