"""Builds the static site. All of it comes from xsd/, xslt/ and cases/, and the same input gives the same bytes."""

from collections.abc import Callable, Collection
from functools import cache, cached_property, partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from mulu.errors import about, refusal
from mulu.mapping import saxon
from mulu.mapping.crosswalk import Crosswalk, crosswalk
from mulu.messages import LANGUAGES, Language
from mulu.publish.conformance import Suite
from mulu.publish.diff import changes_between
from mulu.publish.downloads import Content, downloads, schema_path, slug
from mulu.publish.rule_index import common_rules, profile_rules, separator_name
from mulu.publish.search import search_index
from mulu.reports.listings import allowed_values, obligation
from mulu.reports.pages import environment
from mulu.running.output import files_under, staged_folder
from mulu.running.run import sha256
from mulu.schema.core import vocabulary
from mulu.schema.model import Profile, Table
from mulu.schema.registry import Registry

SUMS = "SHA256SUMS"
_PAGES = Path(__file__).parent / "pages"
_SUITE = "conformance/"
_PLAIN_PAGES = ("index.html", "rules.html", "crosswalks.html", "matrix.html", "downloads.html", "search.html")


class Pair(NamedTuple):
    source: Table
    target: Table


class Site:
    """The site's files, each made when it is asked for. `unfit` are documents to leave out of the conformance suite."""

    def __init__(self, registry: Registry, unfit: Collection[str] = ()) -> None:
        self._registry, self._unfit = registry, unfit
        self._environments = {lang: environment(_PAGES, lang) for lang in LANGUAGES}
        self._downloads = downloads(registry)
        self.pairs = [
            Pair(source, target)
            for source in registry.tables.values()
            for target in registry.alike(source.kinds)
            if target.profile != source.profile
        ]
        self._earlier = {new.name: old for name in registry.profiles for old, new in pairwise(registry.revisions(name))}
        self._crosswalk: Callable[[Table, Table], Crosswalk] = cache(crosswalk)
        self._contents = self._all_but_the_suite()

    def names(self) -> list[str]:
        return sorted([*self._contents, *self._suite_files])

    def file(self, name: str) -> bytes | None:
        """By its path, such as `zh/index.html`. None if the site has no such file."""
        if name.startswith(_SUITE):
            return self._suite_files.get(name)
        return self._contents[name]() if name in self._contents else None

    @cached_property
    def _suite(self) -> Suite:
        return Suite(self._registry, self._unfit)

    @cached_property
    def _suite_files(self) -> dict[str, bytes]:
        return {_SUITE + name: content for name, content in self._suite.files().items()}

    def _all_but_the_suite(self) -> dict[str, Content]:
        files = {f"downloads/{name}": content for name, content in self._downloads.items()}
        files["index.html"] = partial(self._render, "zh", "welcome.html")
        files["site.css"] = partial(self._render, "zh", "site.css")
        files["search.js"] = (_PAGES / "search.js").read_bytes
        pages: dict[str, tuple[str, Callable[[], dict[str, object]]]] = {name: (name, dict) for name in _PLAIN_PAGES}
        pages["conformance.html"] = "conformance.html", lambda: {"suite": self._suite}
        for table in self._registry.tables.values():
            pages[f"tables/{slug(table)}.html"] = "table.html", partial(dict, table=table)
        for pair in self.pairs:
            name = f"crosswalks/{slug(pair.source)}--{slug(pair.target)}.html"
            pages[name] = "crosswalk.html", partial(self._walk, pair)
        for name, old in self._earlier.items():
            pages[f"changes/{name}.html"] = "changes.html", partial(self._changes, old, self._registry.profiles[name])
        for lang in LANGUAGES:
            files |= {f"{lang}/{name}": partial(self._page, lang, name, *page) for name, page in pages.items()}
            files[f"{lang}/search-index.js"] = partial(search_index, self._registry, lang)
        return files

    def _walk(self, pair: Pair) -> dict[str, object]:
        return {"walk": self._crosswalk(*pair)}

    def _changes(self, old: Profile, new: Profile) -> dict[str, object]:
        changes = changes_between(self._registry.of_profile(old.name), self._registry.of_profile(new.name))
        return {"old": old, "new": new, "changes": changes}

    def _page(self, lang: Language, name: str, template: str, values: Callable[[], dict[str, object]]) -> bytes:
        other = "en" if lang == "zh" else "zh"
        return self._render(lang, template, up="../" * name.count("/"), here=name, other=other, **values())

    def _render(self, lang: Language, template: str, **values: object) -> bytes:
        return self._environments[lang].get_template(template).render(self._shared, **values).encode()

    @cached_property
    def _shared(self) -> dict[str, object]:
        """What every page may use."""
        registry = self._registry
        used = {field.concept for table in registry.tables.values() for field in table.fields}
        folders = {name.split("/")[1] for name in self._downloads if name.startswith("xslt/")}
        helpers = (slug, obligation, allowed_values, profile_rules, schema_path, separator_name)
        return {each.__name__: each for each in helpers} | {
            "registry": registry,
            "profiles": sorted(registry.profiles.values(), key=lambda profile: profile.name),
            "revised": self._earlier,
            "pairs": self.pairs,
            "concepts": [concept for concept in vocabulary().concepts.values() if concept.name in used],
            "downloads": sorted(self._downloads),
            "shared_stylesheets": sorted(folders - {*registry.profiles}),
            "common_rules": common_rules(),
        }


def publish(site: Site, folder: Path) -> int:
    """Gives the number of files. It replaces an earlier site in the folder, and nothing else."""
    with about(folder):
        sums = (folder / SUMS).read_text(encoding="utf-8", errors="replace") if (folder / SUMS).is_file() else ""
        earlier = (
            {SUMS, *(line.partition("  ")[2] for line in sums.splitlines())} if "  index.html\n" in sums else set()
        )
        present = set(files_under(folder)) if folder.is_dir() else set()
        if (names := {SUMS, *site.names()}) & present - earlier:
            raise refusal("folder-not-empty")
    saxon.prepare(dict.fromkeys(table.profile for pair in site.pairs for table in pair))
    with staged_folder(folder) as staged:
        for name in site.names():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(site.file(name) or b"")
        (staged / SUMS).write_bytes("".join(f"{sha256(staged / name)}  {name}\n" for name in site.names()).encode())
    with about(folder):
        for name in present & earlier - names:
            (folder / name).unlink()
    return len(names)
