"""Filling the templates, in which everything is escaped unless it is marked otherwise."""

from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

_TEMPLATES = Environment(
    loader=PackageLoader("hcp.report.page"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, **values: object) -> str:
    return _TEMPLATES.get_template(template).render(values, asset=_asset)


def _asset(name: str) -> Markup:
    return Markup((files("hcp.report.page") / "assets" / name).read_text(encoding="utf-8"))
