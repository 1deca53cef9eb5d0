"""For standards bodies: the site, templates and schema changes."""
