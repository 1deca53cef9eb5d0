"""For standards bodies and hand-over: the site, templates, schema changes and packages."""
