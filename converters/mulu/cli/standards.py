"""The commands about the standards themselves: tables, crosswalk, template, publish and diff."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mulu import api
from mulu.api.keywords import Basics
from mulu.api.standards import impacts
from mulu.cli import console
from mulu.cli.commands import ListFormat, Listing, argument, command, expanded, flag
from mulu.messages import say
from mulu.reports import listings
from mulu.reports.text import aligned
from mulu.reports.wording import printable


@command(Basics)
def tables(
    name: Annotated[str | None, argument("[TABLE]", "help-table-or-profile")] = None,
    kind: Listing = ListFormat.text,
    **options: Any,
) -> None:
    named, lang = api.look_up(name, options["profiles"]), options["lang"]
    if kind is ListFormat.json:
        as_dict = listings.table_as_dict
        console.print_json(list(map(as_dict, named)) if isinstance(named, list) else as_dict(named))
    else:
        console.print_table(
            listings.table_rows(named, lang) if isinstance(named, list) else listings.field_rows(named, lang)
        )


@command(Basics)
def crosswalk(
    source: Annotated[str, argument("FROM", "help-table")],
    target: Annotated[str, argument("TO", "help-table-or-profile")],
    kind: Listing = ListFormat.text,
    **options: Any,
) -> None:
    walk, lang = api.crosswalk(source, target, options["profiles"]), options["lang"]
    if kind is ListFormat.json:
        console.print_json(walk.to_dict())
        return
    console.print_lines([(f"{walk.source.name} → {walk.target.name}", "bold")])
    head = [say(key).render(lang) for key in ("field", "name", "goes-to", "outcome", "example")]
    body = [
        [
            route.field.code,
            route.field.label.zh,
            " ".join(route.targets),
            ", ".join(say(key).render(lang) for key in (route.outcome, *["shorter"] * route.shorter)),
            f"{route.example} → {route.result}" if route.result not in ("", route.example) else "",
        ]
        for route in walk.routes
    ]
    console.print_table([head, *body])
    if walk.needs:
        needs = [
            [need.code, say(f"need-{need.need}", code=need.code, example=need.example).render(lang)]
            for need in walk.needs
        ]
        console.print_lines([("", ""), (say("needs").render(lang), "bold"), *((line, "") for line in aligned(needs))])


@command(Basics)
def template(
    name: Annotated[str, argument("TABLE", "help-table")],
    output: Annotated[Path, flag("--output", "-o", metavar="OUT", help="help-template-output")],
    **options: Any,
) -> None:
    api.template(name, output, **options)


@command(Basics)
def publish(folder: Annotated[Path, argument("DIR", "help-site")], **options: Any) -> None:
    published = say("published", count=api.publish(folder, **options), index=folder / "index.html")
    console.print_lines([(published.render(options["lang"]), "")])


@command("lang")
def diff(
    old: Annotated[Path, argument("OLD.xsd", "help-old")],
    new: Annotated[Path, argument("NEW.xsd", "help-new")],
    data: Annotated[list[Path] | None, flag("--data", metavar="PATH", help="help-diff-data")] = None,
    kind: Listing = ListFormat.text,
    **options: Any,
) -> None:
    changes, lang = api.diff(old, new), options["lang"]
    judged = impacts(old, new, expanded(data), lang=lang) if data else []
    breaking = sum(change.breaking for change in changes)
    if kind is ListFormat.json:
        listed = [
            {"where": each.where, "breaking": each.breaking, "message": each.what.render(lang)} for each in changes
        ]
        files = [vars(each) | {"error": each.error and each.error.reason.render(lang)} for each in judged]
        console.print_json({"compatible": not breaking, "changes": listed} | ({"data": files} if data else {}))
    else:
        rows = [
            [say("breaking" if each.breaking else "compatible").render(lang), each.where, each.what.render(lang)]
            for each in changes
        ]
        verdict = say("some-breaking" if breaking else "all-compatible" if changes else "no-changes", count=breaking)
        console.print_lines([*((line, "") for line in aligned(rows)), (verdict.render(lang), "bold")])
        console.print_lines((printable(line), "") for each in judged for line in ("", *each.lines(lang)))
    if any(each.error for each in judged):
        raise typer.Exit(2)
    raise typer.Exit(1 if breaking or any(each.rejected for each in judged) else 0)
