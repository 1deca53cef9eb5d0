"""What a standard says about the form of a hand-over, and the way that it may travel."""

from dataclasses import replace
from pathlib import Path

from mulu.findings import OWN_RULE, Remark, found
from mulu.formats.writers import WRITERS
from mulu.messages import Phrase, say
from mulu.running.collector import Policy
from mulu.schema.model import Profile, Table
from mulu.validation.census import Census

_FAILING = ("access.secret", "file.name")
"""Warnings of `validate` that fail a hand-over."""


def handover_policy(usual: Policy) -> Policy:
    """The same for the sender and the receiver, so that what is packed is accepted. An archive's own severities win."""
    return replace(usual, severities={**dict.fromkeys(_FAILING, "error"), **usual.severities})


def containers_of(profile: Profile) -> list[str]:
    return [container for container in profile.handover.get("containers", "").split() if container in WRITERS]


def container_faults(table: Table, path: Path, container: str | None) -> list[Remark]:
    """The standards prescribe extensions, so both the content and the name must be right."""
    if table.is_core:
        finding = found("handover.container", containers=[])
        finding.reason = say("core-not-handed-over")
        return [finding]
    allowed = containers_of(table.profile)
    suffix = path.suffix[1:].lower()
    if not allowed or (container in allowed and suffix == container):
        return []
    clause = table.profile.handover.get("clause", table.clause)
    finding = found("handover.container", clause=clause, containers=[each.upper() for each in allowed])
    if container and container in allowed:
        finding.reason = say("other-extension", container=container.upper(), suffix=container)
        finding.severity = "warning" if suffix in allowed else finding.severity
    return [finding]


def emptiness(records: int) -> list[Remark]:
    return [] if records else [found("handover.empty")]


def network_clause(profile: Profile) -> str:
    return profile.handover.get("networkClause", OWN_RULE)


def kept_offline(profile: Profile, census: Census) -> int:
    """The records that may go over no network at all."""
    limit = profile.handover.get("offlineAbove")
    return census.above(limit) if limit else 0


def network_limit(profile: Profile, census: Census) -> Phrase | None:
    """How the standard lets these records travel, if it says."""
    if count := kept_offline(profile, census):
        return say("network-none", count=count)
    networks = {"government": "network-government", "party-government": "network-party-government"}
    key = networks.get(profile.handover.get("network", ""))
    return say(key) if key else None


def secrecy_warning(profile: Profile, census: Census) -> list[Remark]:
    """For a catalogue with secret records."""
    if not census.secret:
        return []
    finding = found("handover.secret", clause=network_clause(profile), count=census.secret)
    if limit := network_limit(profile, census):
        finding.reason = say("secret-and-limit", count=census.secret, limit=limit)
    return [finding]


def sending_advice(profile: Profile, census: Census) -> list[Remark]:
    """For the sender of a hand-over that has no secret record, since the limit may hold all the same."""
    limit = network_limit(profile, census)
    if census.secret or limit is None:
        return []
    finding = found("handover.network", clause=network_clause(profile), limit=limit)
    finding.severity = "warning" if kept_offline(profile, census) else finding.severity
    return [finding]
