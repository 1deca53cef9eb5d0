"""How files join a job and leave it. One takes another's place only where the user says so."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from mulu.errors import MuluError, refusal
from mulu.messages import say
from mulu.settings import JobSource, Settings
from mulu.workbench.calls.sources import Arrival, Sheet, look_into
from mulu.workbench.multipart import Upload
from mulu.workbench.preparing.preparation import Preparation
from mulu.workbench.private import remove
from mulu.workbench.tasks import new_folder
from mulu.workbench.uploads import copies_of, is_companion, place


def _looked_into(work: Preparation, uploads: Sequence[Upload], folder: Path) -> list[Arrival]:
    names = [name for name in place(uploads, folder) if not is_companion(name)]
    if not names:
        raise refusal("bench-no-file")
    return work.tasks.call(partial(look_into, names, folder, profiles=work.setup.profiles))


def _move_in(work: Preparation, arrival: Arrival, folder: Path) -> Path:
    """Its path in the job. A table and its companions stay together, also where its name is taken."""
    work.revision += 1
    return Path(place(copies_of(folder / arrival.name, folder), work.inputs)[0])


def _source(work: Preparation, file: Path, sheet: Sheet, earlier: JobSource | None = None) -> JobSource:
    """It has the answers of `earlier`, but for those that go by a column's position, if the columns have moved."""
    settings = replace(earlier.settings if earlier else Settings(), sheet=sheet.name, encoding=None)
    headers = work.headers.get(earlier.name, ()) if earlier else ()
    by_header = {key: meaning for key, meaning in settings.columns.items() if not key.startswith("#")}
    if sheet.headers[: len(headers)] != headers and by_header != settings.columns:
        settings = replace(settings, columns=by_header)
        work.tell("warning", say("bench-check-positions"))
    source = JobSource(file, settings, bool(earlier and earlier.skip))
    work.headers[source.name] = sheet.headers
    return source


def _append(work: Preparation, arrival: Arrival, folder: Path) -> None:
    file = _move_in(work, arrival, folder)
    sources = [_source(work, file, sheet) for sheet in arrival.sheets or [Sheet(None, ())]]
    work.job = replace(work.job, sources=(*work.job.sources, *sources))
    if arrival.is_rejects:
        work.rejects.add(file)
        work.marked = []  # an earlier marked workbook lacks these corrections
    elif file.parent.name:
        work.tell("note", say("bench-same-name", name=file.name, kept=file.as_posix()))


def _wants_encoding(error: MuluError) -> bool:
    return "--encoding" in error.reason.render("en")


def add(work: Preparation, uploads: Sequence[Upload]) -> None:
    """A file that cannot be read stays out, unless naming its encoding may help."""
    folder = new_folder(work.folder)
    try:
        for arrival in _looked_into(work, uploads, folder):
            if arrival.error and not _wants_encoding(arrival.error):
                work.tell("error", arrival.error)
            else:
                _append(work, arrival, folder)
    finally:
        remove(folder)


def _delete(work: Preparation, file: Path) -> None:
    path = work.inputs / file
    work.rejects.discard(file)
    work.revision += 1
    for each in list(path.parent.iterdir()):
        if each == path or (each.stem == path.stem and is_companion(each.name)):
            each.unlink()


def take_out(work: Preparation, file: Path) -> None:
    work.tasks.cancel()
    work.forget({each.name for each in work.job.sources if each.file == file})
    _delete(work, file)


def _replace_file(work: Preparation, old: Path, arrival: Arrival, folder: Path) -> None:
    """A sheet keeps the answers of its namesake, and an only sheet those of the only sheet."""
    sources = work.job.sources
    earlier = {each.settings.sheet: each for each in sources if each.file == old}
    only = next(iter(earlier.values())) if len(earlier) == 1 == len(arrival.sheets) else None
    work.marked = []
    _delete(work, old)
    file = _move_in(work, arrival, folder)
    new = [_source(work, file, sheet, earlier.get(sheet.name, only)) for sheet in arrival.sheets]
    at = sources.index(next(iter(earlier.values())))
    work.forget({each.name for each in earlier.values()} - {each.name for each in new})
    work.job = replace(work.job, sources=(*sources[:at], *new, *(each for each in sources[at:] if each.file != old)))
    work.tell("good", say("bench-superseded", name=file.name, names=[old.name]))


def _replace_by_marked(work: Preparation, arrival: Arrival, folder: Path) -> None:
    """Its sheets stand for the sources that it was made of, in their order, and hold the corrected rejects."""
    by_place = {(str(each.file), each.settings.sheet): each for each in work.job.sources}
    if len(arrival.sheets) != len(work.marked) or not by_place.keys() >= set(work.marked):
        raise refusal("bench-other-marked", name=arrival.name)
    earlier, files = [by_place[each] for each in work.marked], work.files
    names = [each.name for each in earlier]
    work.forget({*names, *(each.name for each in work.job.sources if each.file in work.rejects)})
    for file in (each for each in files if each not in work.files):
        _delete(work, file)
    # What is left of a workbook would be read as a whole again, so the sheets that were replaced are left out.
    left = [
        JobSource(each.file, Settings(sheet=each.settings.sheet), True) for each in earlier if each.file in work.files
    ]
    file = _move_in(work, arrival, folder)
    new = [_source(work, file, sheet, old) for sheet, old in zip(arrival.sheets, earlier, strict=True)]
    work.job = replace(work.job, sources=(*new, *work.job.sources, *left))
    work.marked = [(str(file), sheet.name) for sheet in arrival.sheets]
    work.tell("good", say("bench-superseded", name=file.name, names=names))


def correct(work: Preparation, uploads: Sequence[Upload], chosen: Path | None) -> None:
    """Corrected rejects join their catalogue. Any other file replaces `chosen`, or else the file of its name."""
    folder = new_folder(work.folder)
    work.tasks.cancel()
    try:
        for arrival in _looked_into(work, uploads, folder):
            name = Path(arrival.name).name.casefold()
            namesakes = [chosen] if chosen else [each for each in work.files if each.name.casefold() == name]
            if arrival.error:
                raise arrival.error
            if {len(each.headers) for each in arrival.sheets} <= {0, 1} and not name.endswith(".xml"):
                raise MuluError(say("bench-no-table"), Path(arrival.name))
            if arrival.is_rejects:
                _append(work, arrival, folder)
                work.tell("good", say("bench-rejects-added", name=arrival.name))
            elif arrival.is_marked:
                _replace_by_marked(work, arrival, folder)
            elif len(namesakes) == 1 and namesakes[0] in work.files:
                _replace_file(work, namesakes[0], arrival, folder)
            else:
                raise refusal("bench-replaces-which", name=arrival.name)
    finally:
        remove(folder)
