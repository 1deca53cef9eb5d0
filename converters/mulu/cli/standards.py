"""The commands about the standards themselves: tables, crosswalk, template, publish and diff.

Each imports its own machinery, so that the other commands start without it.
"""

from pathlib import Path
from typing import Annotated

import typer

from mulu.cli import console
from mulu.cli import options as flags
from mulu.cli.options import app, language, option
from mulu.messages import say
from mulu.reports import listings
from mulu.reports.text import aligned
from mulu.running.profiles import check_stylesheets, checked_registry


@app.command()
def tables(
    name: Annotated[
        str | None, typer.Argument(metavar="[TABLE]", help="A table to list the fields of, or a profile.")
    ] = None,
    kind: flags.Listing = flags.ListFormat.text,
    lang: flags.LangOption = None,
    profiles: flags.Profiles = None,
) -> None:
    """List the tables, or one table's fields. 列出表或字段。"""
    with console.guarded(language(lang)):
        registry = checked_registry(profiles)
        check_stylesheets(registry)
        several = list(registry.tables.values()) if name is None else registry.of_profile(name)
        if kind is flags.ListFormat.json:
            console.print_json(
                list(map(listings.table_as_dict, several)) or listings.table_as_dict(registry.table(name or ""))
            )
        else:
            console.print_table(
                listings.table_rows(several, language(lang))
                if several
                else listings.field_rows(registry.table(name or ""), language(lang))
            )


@app.command()
def crosswalk(
    source: Annotated[str, typer.Argument(metavar="FROM", help="A table.")],
    target: Annotated[str, typer.Argument(metavar="TO", help="A table or a profile.")],
    kind: flags.Listing = flags.ListFormat.text,
    lang: flags.LangOption = None,
    profiles: flags.Profiles = None,
) -> None:
    """Show where each field goes, and what must be supplied. 字段对照。"""
    from mulu.mapping.crosswalk import crosswalk

    words = language(lang)
    with console.guarded(words):
        registry = checked_registry(profiles)
        table = registry.table(source)
        walk = crosswalk(table, registry.counterpart(table.name, table.kinds, target))
        if kind is flags.ListFormat.json:
            console.print_json(walk.to_dict())
            return
        console.print_lines([(f"{walk.source.name} → {walk.target.name}", "bold")])
        head = [say(key).render(words) for key in ("field", "name", "goes-to", "outcome", "example")]
        body = [
            [
                route.field.code,
                route.field.label.zh,
                " ".join(route.targets),
                ", ".join(say(key).render(words) for key in (route.outcome, *["shorter"] * route.shorter)),
                f"{route.example} → {route.result}" if route.result not in ("", route.example) else "",
            ]
            for route in walk.routes
        ]
        console.print_table([head, *body])
        if walk.needs:
            needs = [
                [need.code, say(f"need-{need.need}", code=need.code, example=need.example).render(words)]
                for need in walk.needs
            ]
            console.print_lines(
                [("", ""), (say("needs").render(words), "bold"), *((line, "") for line in aligned(needs))]
            )


@app.command()
def template(
    name: Annotated[str, typer.Argument(metavar="TABLE", help="Such as shandong/item2.")],
    output: Annotated[
        Path, option("--output", "-o", metavar="OUT", help="An .xlsx has drop-down lists, length checks and notes.")
    ],
    lang: flags.LangOption = None,
    profiles: flags.Profiles = None,
) -> None:
    """Write an empty table to fill in. 生成空白模板。"""
    from mulu.publish.templates import template

    with console.guarded(language(lang)):
        template(checked_registry(profiles).table(name), output, language(lang))


@app.command()
def publish(
    folder: Annotated[Path, typer.Argument(metavar="DIR", readable=False, help="Where the site goes.")],
    lang: flags.LangOption = None,
    profiles: flags.Profiles = None,
) -> None:
    """Build a site of the schemas, rules and crosswalks. 发布模式网站。"""
    from mulu.publish.site import publish

    with console.guarded(language(lang)):
        count = publish(checked_registry(profiles), folder)
        console.print_lines([(say("published", count=count, index=folder / "index.html").render(language(lang)), "")])


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD.xsd", readable=False)],
    new: Annotated[Path, typer.Argument(metavar="NEW.xsd", readable=False)],
    kind: flags.Listing = flags.ListFormat.text,
    lang: flags.LangOption = None,
) -> None:
    """Compare two versions of a profile; status 1 if valid data may break. 比较两个版本。"""
    from mulu.publish.diff import diff

    words = language(lang)
    with console.guarded(words):
        changes = diff(old, new)
        breaking = sum(change.breaking for change in changes)
        if kind is flags.ListFormat.json:
            listed = [
                {"where": each.where, "breaking": each.breaking, "message": each.what.render(words)} for each in changes
            ]
            console.print_json({"compatible": not breaking, "changes": listed})
        else:
            rows = [
                [say("breaking" if each.breaking else "compatible").render(words), each.where, each.what.render(words)]
                for each in changes
            ]
            verdict = say(
                "some-breaking" if breaking else "all-compatible" if changes else "no-changes", count=breaking
            )
            console.print_lines([*((line, "") for line in aligned(rows)), (verdict.render(words), "bold")])
        raise typer.Exit(1 if breaking else 0)
