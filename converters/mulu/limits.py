"""Limits on input, well above real use. docs/limits.md lists them."""

CELL_CHARACTERS = 1_000_000
BATCH_CHARACTERS = 50_000_000
"""In any thousand records."""
COLUMNS = 1_024
XML_DEPTH = 32
PARSER_DEPTH = 256
"""libxml2's own limit, which is the only one for XML that is not flat."""
RECORD_BYTES = 16 * 2**20
"""One XML record, sheet row or line of text."""
UNPACKED_BYTES = 4 * 2**30
"""All parts of a workbook."""
PACKING_RATIO = 300
"""Of a workbook part larger than RECORD_BYTES. Real sheets pack 10 to 40 times."""
IN_MEMORY_BYTES = 512 * 2**20
"""What must be read whole: XLS, HTML and XML Spreadsheet files, and a workbook's styles and list of sheets."""
HEADER_ROWS = 50
"""Non-empty rows that are searched for the header."""
PRINTED_RECORDS = 100_000
"""A paper catalogue is sorted in memory."""
