"""A template's file in; out, the names that it and the templates it brings in could look up."""

from pathlib import Path

import jinja2
import jinja2.meta

from dslc.errors import ModelError
from dslc.syntax.files import read_source


def names_in_template(path: Path) -> set[str] | None:
    """None if that cannot be told without rendering it."""
    environment = jinja2.Environment(extensions=("jinja2.ext.do", "jinja2.ext.loopcontrols"))
    names: set[str] = set()
    templates = [path.name]
    for template in templates:  # grows while it is read
        try:
            file = path.parent.joinpath(*jinja2.loaders.split_template_path(template))
            tree = environment.parse(read_source(file).text)
        except (ModelError, jinja2.TemplateError, RecursionError):
            return None  # `render` reports it
        names.update(each.name for each in tree.find_all(jinja2.nodes.Name) if each.ctx == "load")
        for other in jinja2.meta.find_referenced_templates(tree):
            if other is None:
                return None
            if other not in templates and not other.startswith("dslc/"):
                templates.append(other)
    return names
