"""The pages that dslc itself writes, and what it offers to a model's own templates."""

import math
from typing import Any

import jinja2

from dslc.report.charts import chart
from dslc.report.graph_layout import layout

# A model's template reaches the bundled ones under this folder name.
BUNDLED = "dslc"


def figure(value: Any, digits: int = 10) -> Any:
    """A number with thousands separated and no noise in its last digits; a dash for none."""
    if value is None or (isinstance(value, float) and math.isinf(value)):
        return "\N{EN DASH}"
    return value if isinstance(value, str) else f"{value + 0.0:,.{digits}g}"


def fixed(value: float, places: int = 0) -> str:
    """A number with thousands separated and so many decimal places, and never `-0.0`."""
    return f"{round(value, places) + 0.0:,.{places}f}"


def bundled_loader() -> jinja2.BaseLoader:
    return jinja2.PrefixLoader({BUNDLED: jinja2.PackageLoader("dslc.report")})


def equip(environment: jinja2.Environment) -> None:
    environment.undefined = jinja2.StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = environment.keep_trailing_newline = True
    environment.globals.update(chart=chart, layout=layout)
    environment.filters.update(figure=figure, fixed=fixed)


def render_page(name: str, **values: Any) -> str:
    environment = jinja2.Environment(loader=bundled_loader(), autoescape=True)
    equip(environment)
    return environment.get_template(f"{BUNDLED}/{name}.html.j2").render(values)
