"""The XSDs as Python objects, and the registry of profiles."""
