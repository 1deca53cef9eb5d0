"""The third step: what each part of the 档号 is, and all else that `plan` has inferred."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flask import Blueprint, Response, abort, request

from mulu.api.jobs import Plan, Proposal, Study
from mulu.workbench.calls.names import OTHER, PLACEHOLDER, part_named, parts
from mulu.workbench.preparing.addresses import Address, address_of
from mulu.workbench.preparing.answering import sent_address, taken
from mulu.workbench.preparing.steps import alike, planned, proposed, read, reviewed, step, work

views = Blueprint("codes", __name__)
_CODES = ("reference", "volume-reference")
_BETWEEN = re.compile(r"([\W_]+)")
_SHOWN = 3
_READINGS = ("fill-down", "date-form", "separator", "derive", "column", "set", "map")


class Parts(NamedTuple):
    """Some 档号 cut into their parts. `literals` stand before, between and after them."""

    names: Sequence[str | None]
    widths: Sequence[str]
    literals: Sequence[str]
    examples: Sequence[tuple[str, Sequence[str]]]


def _parts_of(study: Study) -> Parts | None:
    """By its pattern. With none that fits, at the separators, and with no part named."""
    if (pattern := study.pattern) and pattern.examples:
        pieces, count = PLACEHOLDER.split(pattern.text), len(pattern.parts)
        literals = pieces[::3] if len(pieces) == 3 * count + 1 else [*pieces[::3][:count], ""]
        widths = [width or "" for width in pieces[2::3][:count]]
        return Parts([part_named(each.name) for each in pattern.parts], widths, literals, pattern.examples)
    codes = next((each.examples for concept in _CODES for each in study.columns if each.concept == concept), ())
    if not codes:
        return None
    cut = [(code, _BETWEEN.split(code)) for code in codes]
    between = cut[0][1][1::2]
    examples = [(code, pieces[::2]) for code, pieces in cut if pieces[1::2] == between]
    return Parts([None] * (len(between) + 1), [""] * (len(between) + 1), ["", *between, ""], examples)


def _form(plan: Plan, at: int) -> object:
    found = _parts_of(plan.studies[at])
    pattern = plan.job.settings_of(plan.job.sources[at]).code_pattern
    return (pattern, plan.studies[at].target, found and tuple(found.literals), found and tuple(found.names))


class Reading(NamedTuple):
    """A way to read a source. `value` is what holds, and `offered` what a tick would put there."""

    address: Address
    value: str | None
    offered: str
    evidence: Sequence[object]
    inferred: bool


def _readings(plan: Plan) -> Iterator[Reading]:
    """Each keeps its place and its evidence on the page once the user has taken it, changed it or refused it."""
    known: dict[Address, Proposal] = work().proposals
    current = {address_of(plan.job, each.slot): each for each in plan.proposals if each.slot.key in _READINGS}
    known |= current
    asked = {address_of(plan.job, each.slot): each for each in plan.questions if each.slot.key == "separator"}
    own = [address for address, _ in work().answers() if address.key in _READINGS[:4] and address.name]
    for address in dict.fromkeys([*known, *asked, *own]):
        value, proposal, question = address.value(plan.job), known.get(address), asked.get(address)
        if proposal and (value is not None or address.key == "fill-down"):
            yield Reading(address, value, proposal.value, proposal.evidence, address in current)
        elif question:
            yield Reading(address, None, "".join(question.choices[:1]), [question.wording], False)
        elif value is not None:
            yield Reading(address, value, value, (), False)


@views.get("/codes")
def show() -> Response:
    plan = planned()
    comparison = reviewed(plan)
    work().seen |= proposed(plan)
    groups = [(each, _parts_of(plan.studies[each.at])) for each in alike(plan, read(plan), lambda at: _form(plan, at))]
    firsts = {
        at: comparison.compared([(at, n + 1) for n in range(min(_SHOWN, file.records))])
        for at, file in comparison.files.items()
    }
    return step(
        "codes.html",
        plan=plan,
        groups=groups,
        parts=parts(),
        other=OTHER,
        readings=list(_readings(plan)),
        firsts=firsts,
    )


@views.post("/codes")
def name_parts() -> Response:
    """With no part named, there is no pattern."""
    form, address = request.form, sent_address()
    names, widths, literals = form.getlist("part"), form.getlist("width"), form.getlist("literal")
    if address.key != "code-pattern" or not len(names) == len(widths) == len(literals) - 1:
        abort(400)
    places = [f"{{{name or OTHER.zh}{width and ':'}{width}}}" for name, width in zip(names, widths, strict=True)]
    pattern = "".join(literal + place for literal, place in zip(literals, [*places, ""], strict=True))
    work().answer(address, pattern if any(names) else "")
    return taken()
