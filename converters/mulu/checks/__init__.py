"""XSD, Schematron and whole-file checks, each giving findings."""
