"""The `render` statement. Templates run in Jinja2's sandbox, and an unknown name is an error."""

import traceback
from collections.abc import Callable, Mapping, Sized
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.runtime import Context
from jinja2.sandbox import SandboxedEnvironment

from dslc.arrays.columns import tuple_at
from dslc.arrays.frame import Frame
from dslc.errors import Code, ModelError, NoSolutionError
from dslc.instantiate.entities.instance import Instance
from dslc.report.compiled_templates import compiled_templates
from dslc.report.model_values import plain_value
from dslc.report.pages import bundled_loader, equip
from dslc.source import Source, Span
from dslc.syntax import statements as st
from dslc.syntax.files import read_source

_MOST_BITS, _MOST_REPEATED = 10_000, 10_000_000
_ESCAPED = ("html", "html.j2", "svg", "svg.j2")


class _Loader(jinja2.BaseLoader):
    """Reads the template and those that it includes, all from its folder or below."""

    def __init__(self, folder: Path, named_at: Span) -> None:
        self._folder, self._named_at = folder, named_at
        self.sources: dict[str, Source] = {}

    def get_source(
        self, environment: jinja2.Environment, template: str
    ) -> tuple[str, str, Callable[[], bool]]:
        path = self._folder.joinpath(*jinja2.loaders.split_template_path(template))
        source = self.sources[str(path)] = read_source(path, self._named_at)
        return source.text, source.name, lambda: True


class _Sandbox(SandboxedEnvironment):
    """Also refuses the two operators that can use up time or memory in one step."""

    intercepted_binops = frozenset(("*", "**"))

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "**" and isinstance(left, int) and isinstance(right, int):
            is_huge = left.bit_length() * right > _MOST_BITS
        else:
            sizes = [len(each) if isinstance(each, Sized) else each for each in (left, right)]
            is_repeat = isinstance(left, Sized) or isinstance(right, Sized)
            is_huge = is_repeat and sizes[0] * sizes[1] > _MOST_REPEATED
        if is_huge:
            raise OverflowError(f"the result of {operator} is too large")
        return super().call_binop(context, operator, left, right)


def render_template(
    instance: Instance,
    name: str,
    named_at: Span,
    frame: Frame,
    extras: Mapping[str, Any],
    hidden: Mapping[str, str] | None = None,
) -> str:
    """The template sees every declared name, the frame's indices, and `extras`.

    `hidden` has the names that the model's own entities go by, where a variant has taken theirs.
    """
    path = named_at.source.folder / name
    loader = _Loader(path.parent, named_at)
    environment = _Sandbox(
        loader=jinja2.ChoiceLoader([bundled_loader(), loader]),
        autoescape=jinja2.select_autoescape(_ESCAPED),
        bytecode_cache=compiled_templates(f"{_ESCAPED} {sorted(_Sandbox.intercepted_binops)}"),
        extensions=("jinja2.ext.do", "jinja2.ext.loopcontrols"),
        optimized=False,  # folding constants takes longer than it saves in one rendering
    )
    equip(environment)
    environment.globals.update(extras)
    environment.policies["json.dumps_kwargs"] = {"allow_nan": False}
    environment.context_class = _context_over(instance, hidden or {})
    members = tuple_at([frame.column(index) for index in frame.names], 0, instance.ev.symbols)
    try:
        return environment.get_template(path.name).render(zip(frame.names, members, strict=True))
    except (ModelError, NoSolutionError):
        raise
    except Exception as error:  # a template's expressions can raise anything
        raise _located(error, loader, named_at) from None


def _context_over(instance: Instance, hidden: Mapping[str, str]) -> type[Context]:
    value_of = cache(lambda name: plain_value(instance.entities[name]))

    class ModelContext(Context):
        """Computes a declared name when a template first asks for it."""

        def resolve_or_missing(self, key: str) -> Any:
            found = super().resolve_or_missing(key)
            is_own = found is not self.environment.globals.get(key, jinja2.utils.missing)
            if key in hidden and not is_own:
                return self.resolve_or_missing(hidden[key])
            entity = instance.entities.get(key)
            return (
                found
                if is_own
                or entity is None
                or isinstance(entity.declaration, st.Search | st.NamedProblem)
                else value_of(key)
            )

    return ModelContext


def _located(error: Exception, loader: _Loader, named_at: Span) -> ModelError:
    places = [(each.filename, each.lineno) for each in traceback.extract_tb(error.__traceback__)]
    message = str(error)
    if isinstance(error, jinja2.TemplateSyntaxError):
        places, message = [(error.filename or "", error.lineno)], error.message or message
    if isinstance(error, jinja2.TemplateNotFound):
        message = f"{error.name} is not a template in this one's folder or below"
    for file, line in reversed(places):
        if file in loader.sources and line:
            source = loader.sources[file]
            lines = source.text.split("\n")[:line]
            end = len("\n".join(lines))
            span = Span(source, end - len(lines[-1].lstrip()), end)
            return ModelError(Code.TEMPLATE, message, span, [f"rendered at {named_at}"])
    return ModelError(Code.TEMPLATE, message, named_at)
