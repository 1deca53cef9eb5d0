"""The workbench: pages that take uploads and choices, call the API, and show what it gives."""
