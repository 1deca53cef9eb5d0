"""XML and other markup."""
