"""A shortcut for profile XML as programs usually write it, three times quicker than building a tree.

It takes only records whose structure the XSD accepts: known fields in order, each once, holding text and nothing else.
Their values are then judged by the XSD's facets, like those of any container. Anything else goes to the parser.
"""

import re
from functools import cache
from itertools import accumulate, repeat

from mulu.formats.xml.stream import Piece, needs_care, plain_text
from mulu.intake.batch import Batch
from mulu.schema.model import Table

_GAP = r"[ \t\r\n]*+"
_NOT_BLANK = r"(?![\s\u200b\ufeff]*+<)"


@cache
def _record(table: Table) -> re.Pattern[str]:
    fields = "".join(f"(?:<{code}>{_NOT_BLANK}([^<]*+)</{code}>{_GAP})?+" for code in table.by_code)
    return re.compile(f"(<record>{_GAP}{fields}</record>{_GAP})|(.+)", re.DOTALL)


def plain_batch(piece: Piece, table: Table) -> Batch:
    """Raises ValueError if the piece is not of that kind."""
    # A user's XSD may ask for more than mulu's model of it holds, such as attributes.
    if not table.profile.is_built_in or not piece.closing.startswith(f"</{table.root}>".encode()):
        raise ValueError
    body = piece.plain_body()
    start = len(body) - len(body.lstrip(" \t\r\n"))
    records, *columns, others = zip(*_record(table).findall(body, start), strict=True)
    if any(others):
        raise ValueError
    first_line = piece.line_offset + piece.opening.count(b"\n") + body.count("\n", 0, start) + 1
    lines = list(accumulate(map(str.count, records[:-1], repeat("\n")), initial=first_line))

    def field_line(index: int, code: str) -> int | None:
        position = records[index].find(f"<{code}>")
        return None if position < 0 else lines[index] + records[index].count("\n", 0, position)

    texts = [
        [plain_text(value) if needs_care(value) else value for value in values]
        if needs_care("".join(values))
        else values
        for values in columns
    ]
    return Batch(dict(zip(table.by_code, texts, strict=True)), lines, field_line=field_line)
