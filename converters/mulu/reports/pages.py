"""The Jinja environment of every HTML page. It escapes all that it is given."""

from pathlib import Path

import jinja2

from mulu.messages import Language, Phrase, Text, say


def environment(folder: Path, lang: Language) -> jinja2.Environment:
    """Its templates call `t` for a word of the catalogue, and may print any Text or Phrase as it is."""
    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader([folder, Path(__file__).parent], encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        finalize=lambda value: (
            value.render(lang) if isinstance(value, Text | Phrase) else "" if value is None else value
        ),
    )
    pages.globals.update(t=say, lang=lang, html_lang="zh-Hans" if lang == "zh" else "en")
    return pages
