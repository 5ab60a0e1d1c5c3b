"""The input files of a compared run: which it read, and which to send to another machine."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

import jinja2
import jinja2.meta

from dslc.compare.tasks import Task
from dslc.errors import ModelError
from dslc.formats.reading.disk import Disk
from dslc.script.program import read_program
from dslc.syntax import expressions as ex
from dslc.syntax import statements as st
from dslc.syntax.files import read_source


class NotSent(BaseException):
    """Ends a run that needs a file. Not an Exception, which a template would take for its own."""


def content_of(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except (OSError, ValueError):
        return None


def digest(content: bytes | None) -> str | None:
    return None if content is None else hashlib.sha256(content).hexdigest()


class UsersDisk(Disk):
    """The user's files, as seen from a run's own folder. Keeps the digest of each that is used."""

    def __init__(self, task: Task) -> None:
        self._root, self._sent = Path(task.root), task.sent
        self.used: dict[str, str | None] = {}

    def read(self, path: Path) -> bytes:
        if self._is_runs_own(path):
            return path.read_bytes()
        content = self._content(path)
        if content is not None:
            return content
        if self._sent is None:
            return (self._root / path).read_bytes()  # for the reason
        raise FileNotFoundError("no such file, or it cannot be read")

    def exists(self, path: Path) -> bool:
        return self._is_runs_own(path) or self._content(path) is not None

    def identity(self, path: Path) -> Path:
        return Path(
            (os.path.realpath if self._sent is None else os.path.normpath)(self._root / path)
        )

    def _is_runs_own(self, path: Path) -> bool:
        """A model may read what it has written."""
        return super().exists(path) and path.resolve().is_relative_to(Path.cwd()) and path.is_file()

    def _content(self, path: Path) -> bytes | None:
        name = path.as_posix()
        if self._sent is not None and name not in self._sent:
            raise NotSent(name)
        content = content_of(self._root / path) if self._sent is None else self._sent[name]
        self.used[name] = digest(content)
        return content


class _Watched(Disk):
    def __init__(self) -> None:
        self.names: set[str] = set()

    def read(self, path: Path) -> bytes:
        self.names.add(path.as_posix())
        return super().read(path)

    def exists(self, path: Path) -> bool:
        self.names.add(path.as_posix())
        return super().exists(path)


def foreseen_inputs(files: Iterable[str]) -> set[str]:
    """The files, their includes, and the templates that they name outright.

    A name that is computed shows only in the run, which then asks for it and begins again.
    """
    watched = _Watched()
    with watched.in_use(), suppress(ModelError, RecursionError):  # the run will report it
        program = read_program([read_source(Path(file)) for file in files])
        for template in _templates(program.statements):
            _read_template(template.parent, template.name, watched.names)
    return watched.names


def _templates(statements: Iterable[st.Statement]) -> Iterator[Path]:
    for each in statements:
        if isinstance(each, st.Render) and isinstance(each.template, ex.Constant):
            yield each.template.span.source.folder / str(each.template.value)
        for body in st.bodies(each):
            yield from _templates(body)


def _read_template(folder: Path, name: str, seen: set[str]) -> None:
    if (folder / name).as_posix() in seen:
        return
    environment = jinja2.Environment(extensions=("jinja2.ext.do", "jinja2.ext.loopcontrols"))
    with suppress(ModelError, jinja2.TemplateError):
        tree = environment.parse(read_source(folder / name).text)
        for other in filter(None, jinja2.meta.find_referenced_templates(tree)):
            _read_template(folder, "/".join(jinja2.loaders.split_template_path(other)), seen)
