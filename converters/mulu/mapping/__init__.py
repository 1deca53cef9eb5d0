"""From one table to another: Saxon, the values that the user supplies, and the ledger."""
