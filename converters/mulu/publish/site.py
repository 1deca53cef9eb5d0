"""Builds the static site. All of it comes from xsd/ and xslt/, and the same input gives the same bytes."""

from pathlib import Path

from mulu.errors import about, refusal
from mulu.mapping import saxon
from mulu.mapping.crosswalk import crosswalk
from mulu.messages import LANGUAGES, Language
from mulu.publish.downloads import put, slug, write_downloads
from mulu.publish.rule_index import common_rules, profile_rules
from mulu.reports.listings import allowed_values, obligation
from mulu.reports.pages import environment
from mulu.running.output import files_under, staged_folder
from mulu.running.run import sha256
from mulu.schema.core import vocabulary
from mulu.schema.registry import Registry

SUMS = "SHA256SUMS"
_PAGES = Path(__file__).parent / "pages"


def publish(registry: Registry, folder: Path) -> int:
    """Gives the number of files. It replaces an earlier site in the folder, and nothing else."""
    with about(folder):
        sums = (folder / SUMS).read_text(encoding="utf-8", errors="replace") if (folder / SUMS).is_file() else ""
        earlier = (
            {SUMS, *(line.partition("  ")[2] for line in sums.splitlines())} if "  index.html\n" in sums else set()
        )
        present = set(files_under(folder)) if folder.is_dir() else set()
    with staged_folder(folder) as staged:
        write_downloads(registry, staged / "downloads")
        _write_pages(registry, staged)
        put(staged / SUMS, "".join(f"{sha256(staged / name)}  {name}\n" for name in files_under(staged)).encode())
        names = set(files_under(staged))
        if names & present - earlier:
            raise refusal("folder-not-empty")
    with about(folder):
        for name in present & earlier - names:
            (folder / name).unlink()
    return len(names)


def _write_pages(registry: Registry, site: Path) -> None:
    mapped = [profile for profile in registry.profiles.values() if (profile.xslt / "from-core.xsl").is_file()]
    saxon.prepare(mapped)
    tables = [table for table in registry.tables.values() if table.profile in mapped]
    walks = [
        crosswalk(source, target)
        for source in tables
        for target in registry.alike(source.kinds)
        if target.profile != source.profile and target in tables
    ]
    used = {field.concept for table in registry.tables.values() for field in table.fields}
    shared = {
        "registry": registry,
        "profiles": sorted(registry.profiles.values(), key=lambda profile: profile.name),
        "walks": walks,
        "concepts": [concept for concept in vocabulary().concepts.values() if concept.name in used],
        "downloads": files_under(site / "downloads"),
        "shared_stylesheets": sorted(
            {each.name for each in (site / "downloads" / "xslt").iterdir()} - {*registry.profiles}
        ),
        "slug": slug,
        "obligation": obligation,
        "allowed_values": allowed_values,
        "profile_rules": profile_rules,
        "common_rules": common_rules(),
    }
    environments = {lang: environment(_PAGES, lang) for lang in LANGUAGES}

    def page(lang: Language, template: str, name: str, **values: object) -> None:
        other = "en" if lang == "zh" else "zh"
        text = (
            environments[lang]
            .get_template(template)
            .render(shared, up="../" * name.count("/"), here=name, other=other, **values)
        )
        put(site / lang / name, text.encode())

    for lang in LANGUAGES:
        for name in ("index.html", "rules.html", "crosswalks.html", "matrix.html", "downloads.html"):
            page(lang, name, name)
        for table in registry.tables.values():
            page(lang, "table.html", f"tables/{slug(table)}.html", table=table)
        for walk in walks:
            page(lang, "crosswalk.html", f"crosswalks/{slug(walk.source)}--{slug(walk.target)}.html", walk=walk)
    put(site / "index.html", environments["zh"].get_template("welcome.html").render(shared).encode())
    put(site / "site.css", environments["zh"].get_template("site.css").render().encode())
