"""Web pages that hold tables, which many systems export under the name .xls."""
