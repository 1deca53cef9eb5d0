"""Keeps two departments from getting one code, across all batches."""

from mulu import hints
from mulu.findings import Remark, found
from mulu.mapping.notes import Claim
from mulu.schema.model import Table


class Claims:
    def __init__(self, target: Table) -> None:
        self._target = target
        self._holders: dict[tuple[str, str], Claim] = {}

    def add(self, claims: dict[Claim, list[int]]) -> list[Remark]:
        """Where both codes were stated, the user has merged the two on purpose."""
        findings: list[Remark] = []
        for claim, records in claims.items():
            holder = self._holders.setdefault((claim.fonds, claim.code), claim)
            if holder.name != claim.name and not (holder.stated and claim.stated):
                clause = self._target.reference.get("clause", self._target.clause)
                finding = found(
                    "department.collision",
                    field=claim.field,
                    value=claim.name,
                    clause=clause,
                    letters=claim.code,
                    other=holder.name,
                )
                finding.side, finding.hint = (
                    "target",
                    hints.map_flag(claim.field, (holder if claim.stated else claim).name),
                )
                findings += map(finding.at, records)
        return findings
