"""The ledger of a conversion, and the return trip that it allows."""
