"""Keeps two departments from getting one code, across all batches."""

from mulu import hints
from mulu.findings import Finding, found
from mulu.mapping.mapper import Claim
from mulu.schema.model import Table


class Claims:
    def __init__(self, target: Table) -> None:
        self._target = target
        self._holders: dict[tuple[str, str], Claim] = {}

    def add(self, claims: list[Claim]) -> list[Finding]:
        """Where both codes were stated, the user has merged the two on purpose."""
        findings = []
        for claim in claims:
            holder = self._holders.setdefault((claim.fonds, claim.code), claim)
            if holder.name != claim.name and not (holder.stated and claim.stated):
                clause = self._target.reference.get("clause", self._target.clause)
                finding = found(
                    "department.collision",
                    claim.record,
                    claim.field,
                    claim.name,
                    clause,
                    letters=claim.code,
                    other=holder.name,
                )
                finding.side, finding.hint = (
                    "target",
                    hints.map_flag(claim.field, (holder if claim.stated else claim).name),
                )
                findings.append(finding)
        return findings
