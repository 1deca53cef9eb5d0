"""The commands that help to write a profile: `profile new` and `profile check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mulu import api
from mulu.api.keywords import Basics
from mulu.cli import console
from mulu.cli.commands import ListFormat, Listing, app, argument, command, flag
from mulu.cli.help import Group
from mulu.messages import say
from mulu.reports.wording import printable

group = typer.Typer(cls=Group, help="help-command-profile", no_args_is_help=True, rich_markup_mode=None)
app.add_typer(group, name="profile")


@command("lang", under=group)
def new(
    name: Annotated[str, argument("NAME", "help-profile-name")],
    fields: Annotated[Path, flag("--from", metavar="FIELDS.xlsx", help="help-profile-fields")],
    output: Annotated[Path | None, flag("--output", "-o", metavar="DIR", help="help-profile-output")] = None,
    **options: Any,
) -> None:
    folder = output or Path(name)
    started = api.new_profile(name, fields, folder, **options)
    last = say("profile-next", schema=started.schema, folder=folder)
    console.print_lines((printable(each.render(options["lang"])), "") for each in (*started.notes, last))


@command(Basics, under=group)
def check(
    folder: Annotated[Path, argument("DIR", "help-profile-folder")], kind: Listing = ListFormat.text, **options: Any
) -> None:
    checked = api.check_profile(folder, **options)
    if kind is ListFormat.json:
        console.print_json(checked.to_dict(options["lang"]))
    else:
        console.print_lines((printable(line), "") for line in checked.lines(options["lang"]))
    raise typer.Exit(0 if checked.valid else 1)
