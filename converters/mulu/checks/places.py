"""Where a record stands, when several catalogues are judged together."""

from typing import NamedTuple

from mulu.findings import Remark
from mulu.messages import Phrase, say
from mulu.schema.model import Table


class Member(NamedTuple):
    """One of the catalogues: a file, or a sheet of one."""

    number: int
    name: str
    table: Table
    container: str = ""

    def place(self, row: int) -> Phrase:
        return say("place", name=self.name, row=say("line" if self.container == "xml" else "row", row=row))


class Placed(NamedTuple):
    """A finding, with the number of the member that it is reported on. Its record counts from 1."""

    member: int
    remark: Remark
