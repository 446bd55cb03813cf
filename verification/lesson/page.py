"""The lesson as one HTML file that needs nothing else."""

import tomllib
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

LANGUAGES = ("en", "ja")


def texts(language: str) -> dict[str, str]:
    """The words by `table.key`. The page fills each `{gap}`."""
    source = files(__package__).joinpath("texts", f"{language}.toml")
    tables = tomllib.loads(source.read_text(encoding="utf-8"))
    return {
        f"{name}.{key}": text
        for name, table in tables.items()
        for key, text in table.items()
    }


def render(data: dict[str, Any]) -> str:
    """The page for a `Lesson`'s data."""
    environment = Environment(
        loader=PackageLoader(__package__, "web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {
        "separators": (",", ":"),
        "ensure_ascii": False,
        "allow_nan": False,
    }
    return environment.get_template("lesson.html").render(
        data=data,
        texts={language: texts(language) for language in LANGUAGES},
        version=version("woodfem"),
    )
