"""The command `profile check`: first what the files say, then whether they load, then what they do."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from mulu.authoring import names, trials
from mulu.authoring.annotations import annotation_mistakes, own_schemas
from mulu.authoring.round_trip import round_trip
from mulu.checks.rule_names import Mistake, mistake_at, own_parts
from mulu.checks.rules import rule_ids
from mulu.errors import MuluError, suggestion
from mulu.findings import Finding
from mulu.mapping import saxon
from mulu.messages import Language, Phrase, say, section
from mulu.publish.cases import Cases, read_cases
from mulu.publish.conformance import Document, of_case, of_schema
from mulu.running.run import Run
from mulu.schema.core import vocabulary
from mulu.schema.documents import NOTE, XS, parse
from mulu.schema.marks import access_fields
from mulu.schema.model import Field, Table
from mulu.schema.registry import schemas_in


@dataclass
class Checked:
    """`mistakes` fail the check, and `remarks` do not.

    `unfit` are the documents of the conformance suite whose verdict could not be confirmed.
    """

    profiles: list[str] = field(default_factory=list)
    mistakes: list[Mistake] = field(default_factory=list)
    remarks: list[Mistake] = field(default_factory=list)
    cases: int = 0
    without_concept: dict[str, list[str]] = field(default_factory=dict)
    without_case: dict[str, list[str]] = field(default_factory=dict)
    unfit: set[str] = field(default_factory=set)

    @property
    def valid(self) -> bool:
        return not self.mistakes

    def _listed(self) -> list[tuple[str, Mistake]]:
        return [*(("error", each) for each in self.mistakes), *(("warning", each) for each in self.remarks)]

    def lines(self, lang: Language) -> Iterator[str]:
        """Each mistake as FILE:LINE, which editors follow."""
        for severity, (path, line, _, reason) in self._listed():
            yield f"{path}{f':{line}' if line else ''}: {say(severity).render(lang)}: {reason.render(lang)}"
        for table, codes in self.without_concept.items():
            yield say("without-concept", table=table, codes=codes).render(lang)
        for profile, rules in self.without_case.items():
            yield say("without-case", profile=profile, rules=rules).render(lang)
        counts = {"mistakes": len(self.mistakes), "remarks": len(self.remarks), "cases": self.cases}
        yield say("profile-verdict", **counts).render(lang)

    def to_dict(self, lang: Language) -> dict[str, object]:
        return {
            "version": 1,
            "valid": self.valid,
            "profiles": self.profiles,
            "cases": self.cases,
            "findings": [
                {"severity": severity, "path": str(path), "line": line, "word": word, "message": reason.render(lang)}
                for severity, (path, line, word, reason) in self._listed()
            ],
            "without_concept": self.without_concept,
            "without_case": self.without_case,
        }


def schemas_named(path: Path) -> tuple[Path, list[Path]]:
    """The folder of profiles, and the XSDs to check in it. `path` is that folder, its xsd/, or one profile's folder."""
    real = path.resolve()
    for folder in (path, path / "..", path / ".." / ".."):
        if own := [each for each in schemas_in(folder.resolve()) if each.is_relative_to(real)] if path.is_dir() else []:
            return folder.resolve(), own
    raise MuluError(say("no-profiles") if path.exists() else say("not-found"), path)


def check(folder: Path, schemas: list[Path], running: Callable[[], AbstractContextManager[Run]]) -> Checked:
    """`running` starts a run that has the folder's profiles loaded."""
    checked = Checked()
    for schema in schemas:
        with _noting(checked, schema):
            rules = schema.with_name("rules.sch")
            for path, root in (own_schemas(schema) | (own_parts(rules) if rules.is_file() else {})).items():
                checked.mistakes += annotation_mistakes(path, root)
    with _noting(checked, schemas[0]), running() as run:
        cases = read_cases(run.registry, folder)
        checked.mistakes += cases.mistakes
        for schema in schemas:
            namespace = parse(schema).get("targetNamespace")
            tables = [each for each in run.registry.tables.values() if each.profile.namespace == namespace]
            checked.profiles.append(tables[0].profile.name)
            with _noting(checked, schema):
                _Profile(run, schema, tables, cases, checked).check()
    checked.mistakes, checked.remarks = _in_order(checked.mistakes), _in_order(checked.remarks)
    return checked


def _in_order(mistakes: Iterable[Mistake]) -> list[Mistake]:
    distinct = {(str(each.path), each.line or 0, each.reason.render("en")): each for each in mistakes}
    ordered = (distinct[key] for key in sorted(distinct, key=lambda key: key[:2]))
    here = Path.cwd().resolve()
    return [each._replace(path=each.path.relative_to(here)) if here in each.path.parents else each for each in ordered]


@contextmanager
def _noting(checked: Checked, schema: Path) -> Iterator[None]:
    """A refusal becomes a mistake, unless one that was found already explains it."""
    try:
        yield
    except MuluError as error:
        path = error.path or schema
        if path.suffix not in (".xsd", ".sch", ".xsl") or not path.resolve().is_relative_to(schema.parents[2]):
            raise
        mistake, text = _located(path, error.reason), error.reason.render("en")
        others = [each for each in checked.mistakes if each.path == path]
        if not any(each.line == mistake.line or (each.word and each.word in text) for each in others):
            checked.mistakes.append(mistake)


def _located(path: Path, reason: Phrase) -> Mistake:
    """On the line that the reason states, or else the first that has a word which it quotes."""
    text = reason.render("en")
    stated = re.search(r"\bline (?:number )?([0-9]+)", text)
    words = [*map(str, reason.args.get("codes", [])), *re.findall(r"""["']([^"']+)["']""", text)]  # type: ignore[call-overload]
    lines = path.read_text("utf-8", "replace").splitlines() if path.is_file() else []
    for word in (word.rpartition("}")[2] if word.startswith("{urn") else word for word in words):
        pattern = re.compile(rf"(?<![\w-]){re.escape(word)}(?![\w-])")
        if line := next((number for number, each in enumerate(lines, 1) if pattern.search(each)), None):
            return Mistake(path, int(stated[1]) if stated else line, word, reason)
    return Mistake(path, int(stated[1]) if stated else None, "", reason)


@dataclass
class _Profile:
    run: Run
    schema: Path
    tables: list[Table]
    cases: Cases
    checked: Checked

    def check(self) -> None:
        """Each step builds on the one before, whose mistakes it would only report again, once for each case."""
        mistakes, before = self.checked.mistakes, len(self.checked.mistakes)
        mistakes += self._unknown_names()
        sound_names = len(mistakes) == before
        for table in self.tables:
            self._describe(table)
            self._try_examples(table, sound_names)
        if len(mistakes) == before:
            self._try_cases()
            self._try_stylesheets()

    def _unknown_names(self) -> Iterator[Mistake]:
        for path, root in own_schemas(self.schema).items():
            yield from names.in_references(path, root, self.tables)
        if (rules := self.schema.with_name("rules.sch")).is_file():
            yield from names.in_rules(rules, self.tables)
        for path in sorted((self.schema.parents[2] / "xslt" / self.schema.parent.name).rglob("*.xsl")):
            yield from names.in_stylesheet(path, self.tables)

    def _at(self, table: Table, field: Field | None, word: str, reason: Phrase) -> Mistake:
        """At a field's annotation, or the table's. Tables share codes, so the search starts at the table."""
        for path, root in own_schemas(self.schema).items():
            declared = root.findall(f"{XS}element[@name='{table.root}']")
            if field:
                types = {each.get("type") for holder in declared for each in holder.iter(f"{XS}element")}
                holders = [*declared, *(each for each in root if each.get("name", "") in types), root]
                declared = [each for top in holders for each in top.iterfind(f".//{XS}element[@name='{field.code}']")]
            for element in declared[:1]:
                note = element.find(f"{XS}annotation/{XS}appinfo/{NOTE}{'field' if field else 'table'}")
                return mistake_at(path, element if note is None else note, word, reason)
        return Mistake(self.schema, None, word, reason)

    def _describe(self, table: Table) -> None:
        if codes := [each.code for each in table.fields if not each.concept]:
            self.checked.without_concept[table.name] = codes
        for mark in (each for each in access_fields(table)[:1] if each.type.words and not each.if_absent):
            # Only a stylesheet knows the words of a profile that has one and states no m:means.
            if mark.type.means or not table.profile.xslt.is_dir():
                for value in sorted({"open", "closed"} - set(map(mark.meaning, mark.type.words))):
                    reason = say("no-word-for", code=mark.code, value=value)
                    self.checked.remarks.append(self._at(table, mark, mark.code, reason))
        for kind in set(table.kinds) - vocabulary().kinds.keys():
            reason = say("unknown-kind", kind=kind, advice=suggestion(kind, vocabulary().kinds))
            self.checked.remarks.append(self._at(table, None, kind, reason))

    def _try_examples(self, table: Table, sound_names: bool) -> None:
        """Each example must fit its field. Whether together they make a sound record decides what the suite holds."""
        sound = self.cases.sound[table.name]
        examples = [(each, value) for each in table.fields for value in each.examples]
        documents = [Document(table, "example", [{each.code: value}], True) for each, value in examples]
        together = Document(table, "examples", [each.records[0] for each in documents], True)
        generated = list(of_schema(table, sound))
        of_examples, *found = trials.findings_of(self.run, [together, *generated])
        rejected = set()
        for finding in trials.errors_in(of_examples):
            own, value = examples[(finding.record or 1) - 1]
            if finding.field == own.code and finding.rule.startswith("field.") and finding.record not in rejected:
                rejected.add(finding.record)
                self.checked.mistakes.append(self._at(table, own, value, say("bad-example", message=finding.message)))
        faults = trials.errors_in(found[0])
        self.checked.unfit |= {
            each.path
            for each, own in zip(generated, found, strict=True)
            if faults or not trials.is_confirmed(each, own)
        }
        if sound_names and not rejected:
            self._unsound(table, faults)

    def _unsound(self, table: Table, faults: list[Finding]) -> None:
        for fault in faults:
            reason = say("unsound-record", table=table.name, message=fault.message)
            own = table.by_code.get(fault.field or "")
            if stated := self.cases.stated.get(table.name):
                self.checked.mistakes.append(Mistake(*stated, fault.value or "", reason))
            elif own and not own.examples:
                self.checked.remarks.append(self._at(table, own, own.code, say("no-example", code=own.code)))
            else:
                self.checked.remarks.append(self._at(table, own, fault.value or "", reason))

    def _try_cases(self) -> None:
        profile = self.tables[0].profile
        own = [each for each in self.cases.rules if each.table in self.tables]
        known = {*rule_ids(profile), *section("rules")}
        for case, findings in zip(own, trials.findings_of(self.run, list(map(of_case, own))), strict=True):
            if case.rule in known:
                self.checked.mistakes += trials.case_mistakes(case, findings)
            else:
                reason = say("case-of-no-rule", rule=case.rule, advice=suggestion(case.rule, sorted(known)))
                self.checked.mistakes.append(Mistake(case.path, None, case.rule, reason))
        self.checked.cases += len(own)
        if lacking := sorted(rule_ids(profile) - {each.rule for each in own if each.fails}):
            self.checked.without_case[profile.name] = lacking

    def _try_stylesheets(self) -> None:
        profile = self.tables[0].profile
        # Each conversion is tried once: with its source, or with its target if the source is another folder's.
        conversions = [
            each
            for each in self.cases.conversions
            if each.source in self.tables or (each.target in self.tables and each.source.name not in self.cases.sound)
        ]
        saxon.prepare({profile, *(table.profile for each in conversions for table in (each.source, each.target))})
        for table in self.tables:
            for own, value, reason, is_silent in round_trip(table, self.cases.sound[table.name]):
                (self.checked.mistakes if is_silent else self.checked.remarks).append(
                    self._at(table, own, value, reason)
                )
        for conversion in conversions:
            self.checked.mistakes += trials.conversion_mistakes(self.run, conversion)
        self.checked.cases += len(conversions)
