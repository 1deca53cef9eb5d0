"""Runs the stylesheets. Saxon is loaded on first use, once in each process."""

import json
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lxml import etree

from mulu.errors import MuluError
from mulu.mapping.modules import FROM_CORE, TO_CORE, importing, module_uri, without_data
from mulu.mapping.rows import Rows, Separators, parsed
from mulu.messages import say
from mulu.schema.documents import whole_xsd
from mulu.schema.model import Profile
from mulu.schema.saxon_thread import on_saxon_thread

Parameters = Mapping[str, object]
"""Whatever JSON can hold, or a profile, which stands for its XSD."""
Stylesheet = tuple[Profile, str] | Path
"""One of a profile, by its name, or a file of mulu's own that belongs to no profile."""
_AS_TEXT = {"method": "text", "encoding": "UTF-8", "byte-order-mark": "no", "normalization-form": "none"}
_FACTS = "{urn:mulu:xslt}facts"
_PROTOCOLS = "http://saxon.sf.net/feature/allowedProtocols"


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    from saxonche import PySaxonApiError

    try:
        yield
    except PySaxonApiError as error:
        raise MuluError(say("bad-stylesheet", cause=without_data(" ".join(str(error).split()))), path) from None


def _called(stylesheet: Any, template: str, document: Any) -> str:
    """As serialised text, because saxonche never frees the string value of an item."""
    stylesheet.set_global_context_item(xdm_item=document)
    for name, value in _AS_TEXT.items():
        stylesheet.set_property(f"!{name}", value)
    return str(stylesheet.call_template_returning_string(f"{{urn:mulu:xslt}}{template}", encoding="UTF-8"))


class _Engine:
    """Some stylesheets. Once they are compiled, Saxon may open nothing more."""

    def __init__(self, stylesheets: Iterable[Stylesheet]) -> None:
        from saxonche import PySaxonProcessor

        self._processor = PySaxonProcessor(license=False)
        # saxonche 12 complains of a processor that lives until Python's last moment.
        weakref.finalize(self, self.__dict__.clear)
        self._processor.set_configuration_property(_PROTOCOLS, "file,data")
        self._schemas: dict[Profile, Any] = {}
        self._facts: dict[tuple[Profile, object], Any] = {}
        self.compiled = {stylesheet: self._compile(stylesheet) for stylesheet in stylesheets}
        self._processor.set_configuration_property(_PROTOCOLS, "")

    def _compile(self, stylesheet: Stylesheet) -> Any:
        if isinstance(stylesheet, Path):
            path, uri = stylesheet, stylesheet.as_uri()
        else:
            path, uri = stylesheet[0].xslt / stylesheet[1], module_uri(*stylesheet)
        compiler = self._processor.new_xslt30_processor()
        with _blaming(path):
            if uri.startswith("file:"):
                return compiler.compile_stylesheet(stylesheet_file=uri)
            return compiler.compile_stylesheet(stylesheet_text=importing(uri), encoding="UTF-8")

    def markup(self, stylesheet: Path, markup: str) -> str:
        document = self._processor.parse_xml(xml_text=markup, encoding="UTF-8")
        with _blaming(stylesheet):
            return _called(self.compiled[stylesheet], "markup", document)

    def _schema(self, profile: Profile) -> Any:
        if profile not in self._schemas:
            markup = etree.tostring(whole_xsd(profile.xsd), encoding="unicode")
            self._schemas[profile] = self._processor.parse_xml(xml_text=markup, encoding="UTF-8")
        return self._schemas[profile]

    def _ready(self, profile: Profile, name: str, parameters: Parameters) -> Any:
        stylesheet = self.compiled[profile, name]
        stylesheet.clear_parameters()
        for key, value in {**parameters, "schema": profile}.items():
            if isinstance(value, Profile):
                stylesheet.set_parameter(key, self._schema(value))
            elif value not in (None, "", {}):
                stylesheet.set_parameter(key, self._processor.parse_json(json_text=json.dumps(value)))
        return stylesheet

    def _knowing(self, stylesheet: Any, profile: Profile, table: object, document: Any) -> Any:
        """The stylesheet, given what it first found in the table's XSD. A user's own may lack the template for that."""
        if profile.is_built_in:
            if (profile, table) not in self._facts:
                stylesheet.set_global_context_item(xdm_item=document)
                stylesheet.set_result_as_raw_value(True)
                try:
                    self._facts[profile, table] = stylesheet.call_template_returning_value(_FACTS).head
                finally:
                    stylesheet.set_result_as_raw_value(False)
            stylesheet.set_parameter(_FACTS, self._facts[profile, table])
        return stylesheet

    def core(self, source: Profile, markup: str, reading: Parameters) -> str:
        document = self._processor.parse_xml(xml_text=markup, encoding="UTF-8")
        with _blaming(source.xslt / TO_CORE):
            return _called(self._ready(source, TO_CORE, reading), "markup", document)

    def rows(
        self, source: Profile | None, target: Profile, markup: str, reading: Parameters, writing: Parameters
    ) -> str:
        document = self._processor.parse_xml(xml_text=markup, encoding="UTF-8")
        if source:
            with _blaming(source.xslt / TO_CORE):
                first = self._knowing(self._ready(source, TO_CORE, reading), source, reading["table"], document)
                document = first.transform_to_value(xdm_node=document).head
        second = self._ready(target, FROM_CORE, {**reading, "target": None, "target-schema": None, **writing})
        with _blaming(target.xslt / FROM_CORE):
            return _called(self._knowing(second, target, writing["table"], document), "rows", document)


_engines: list[_Engine] = []


def _with_engine(stylesheets: list[Stylesheet], work: Callable[[_Engine], str]) -> str:
    def run() -> str:
        engine = next((engine for engine in _engines if engine.compiled.keys() >= set(stylesheets)), None)
        if engine is None:
            _engines.append(engine := _Engine(stylesheets))
        return work(engine)

    return on_saxon_thread(run)


def prepare(profiles: Iterable[Profile]) -> None:
    """Compile for all pairs at once, which is quicker than pair by pair."""
    _with_engine([(profile, name) for profile in profiles for name in (TO_CORE, FROM_CORE)], lambda _: "")


def to_core(source: Profile, markup: str, reading: Parameters) -> str:
    return _with_engine([(source, TO_CORE)], lambda engine: engine.core(source, markup, reading))


def transformed(stylesheet: Path, markup: str) -> str:
    """What the template m:markup makes of a document."""
    return _with_engine([stylesheet], lambda engine: engine.markup(stylesheet, markup))


def to_rows(source: Profile | None, target: Profile, markup: str, reading: Parameters, writing: Parameters) -> Rows:
    """Both hops, or from core if `source` is None. `reading` and `writing` each name their "table"."""
    separators = Separators.unused_in(markup + json.dumps(writing, ensure_ascii=False))
    writing = {**writing, "separators": "".join(separators)}
    stylesheets: list[Stylesheet] = [*([(source, TO_CORE)] if source else []), (target, FROM_CORE)]
    text = _with_engine(stylesheets, lambda engine: engine.rows(source, target, markup, reading, writing))
    return parsed(text, separators)
