"""The paper catalogue that goes with the data. xslt/print/ makes it; this package hands it the records."""
