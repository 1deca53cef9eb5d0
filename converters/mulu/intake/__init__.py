"""From a container's cells to a table's fields: finding the header, matching columns, and repairs."""
