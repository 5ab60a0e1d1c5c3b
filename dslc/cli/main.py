"""The `dslc` command. Each subcommand imports the compiler itself, so that `--help` is quick."""

import gc
import io
import math
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from dslc.cli.exits import exiting_on_fault
from dslc.script.clock import Clock

Command = TypeVar("Command", bound=Callable[..., Any])

_INPUT = click.Path(exists=True, dir_okay=False, path_type=Path)
_FOLDER = click.Path(file_okay=False, path_type=Path)
# Each level of a model's nesting takes several Python frames.
_RECURSION_LIMIT = 10_000


class _Number(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


def _well_formed(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    for value in values:
        if "=" not in value[1:]:
            raise click.BadParameter(f"{value!r} is not NAME=VALUE.")
    return values


def _model_inputs(command: Command) -> Command:
    decorators = [
        click.argument("model", type=_INPUT),
        click.argument("files", type=_INPUT, nargs=-1),
        click.option(
            "--set",
            "overrides",
            multiple=True,
            metavar="NAME=VALUE",
            callback=_well_formed,
            help="Give a parameter or set a value, over that of any file.",
        ),
        click.option(
            "--allow-write",
            type=_FOLDER,
            multiple=True,
            help="Let the model write below this folder too.",
        ),
        click.option(
            "--max-size",
            type=click.IntRange(min=1),
            metavar="N",
            help="Most members of any one set or product (100,000,000).",
        ),
        click.option("--profile", is_flag=True, help="List the statements that cost the most."),
    ]
    for decorator in reversed(decorators):
        command = decorator(command)
    return command


def _output_file(formats: str) -> Callable[[Command], Command]:
    file = click.Path(dir_okay=False, path_type=Path)
    return click.option("-o", "--output", type=file, required=True, help=f"The file: {formats}.")


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="dslc")
def dslc() -> None:
    """Compile and solve MathProg and AMPL-style optimisation models."""


@dslc.command()
@_model_inputs
@click.option(
    "--time-limit",
    type=_Number(min=0, min_open=True),
    metavar="SECONDS",
    help="Wall-clock limit for the whole run.",
)
@click.option(
    "--gap", type=_Number(0, 1), metavar="FRACTION", help="Stop at this relative gap (0.0001)."
)
@click.option("--threads", type=click.IntRange(min=1), metavar="N", help="Cores to use (all).")
@click.option("--solver", type=click.Choice(["cbc", "highs"]), help="The solver (cbc).")
@click.option(
    "--seed", type=click.IntRange(0, 2**31 - 1), metavar="N", help="Seed of all randomness (0)."
)
@click.option("--start", type=_INPUT, help="Begin from the solution in this result.json.")
@click.option("--out", type=_FOLDER, help="Write result.json and the model's files here.")
def run(
    time_limit: float | None,
    gap: float | None,
    threads: int | None,
    solver: str | None,
    seed: int | None,
    start: Path | None,
    out: Path | None,
    **inputs: Any,
) -> None:
    """Solve MODEL with the data and changes in FILES."""
    clock = Clock()
    with exiting_on_fault():
        from dslc.cli import running
        from dslc.script.options import Options
        from dslc.solve.api import unavailable

        if solver and (reason := unavailable(solver)):
            raise click.BadParameter(reason, param_hint="--solver")
        if out:
            _prepare_folder(out, "--out")
        flags = Options(
            time_limit=time_limit, mip_gap=gap, threads=threads, seed=seed, solver=solver
        )
        code = running.run(running.Inputs(**inputs), flags, clock, start, out)
    raise SystemExit(code)


@dslc.command()
@_model_inputs
@click.option("--json", "as_json", is_flag=True, help="Answer in JSON, for an editor.")
def check(as_json: bool, **inputs: Any) -> None:
    """List all errors in MODEL; with data, build its matrix and print the size."""
    with exiting_on_fault():
        from dslc.cli import running

        code = running.check(running.Inputs(**inputs), as_json)
    raise SystemExit(code)


@dslc.command()
@_model_inputs
@_output_file(".mps (free format) or .lp")
def export(output: Path, **inputs: Any) -> None:
    """Write the problem at MODEL's first solve, for another solver."""
    with exiting_on_fault():
        from dslc.cli import running
        from dslc.formats.export import SUFFIXES

        _prepare_output(output, SUFFIXES)
        running.export(running.Inputs(**inputs), output)


@dslc.command()
@click.argument("model", type=_INPUT)
@click.argument("files", type=_INPUT, nargs=-1)
@_output_file(".html or .tex")
def doc(model: Path, files: tuple[Path, ...], output: Path) -> None:
    """Typeset MODEL's sets, parameters, variables and equations."""
    with exiting_on_fault():
        from dslc.cli.doc import write_formulation
        from dslc.typeset.writers import WRITERS

        _prepare_output(output, tuple(WRITERS))
        write_formulation([model, *files], output)


@dslc.command()
@click.argument("folder", type=_FOLDER)
def examples(folder: Path) -> None:
    """Copy the bundled models/ and cases/ into FOLDER."""
    with exiting_on_fault():
        from dslc.cli.examples import copy_examples

        click.echo(f"Copied {copy_examples(folder)} files into {folder}.")


def _prepare_output(file: Path, suffixes: tuple[str, ...]) -> None:
    if file.suffix.lower() not in suffixes:
        raise click.BadParameter(f"it must end in {' or '.join(suffixes)}.", param_hint="-o")
    _prepare_folder(file.parent, "-o")


def _prepare_folder(folder: Path, flag: str) -> None:
    """Finds a folder that cannot be written before the work, and not after it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise click.BadParameter(f"cannot write to {folder}: {reason}.", param_hint=flag) from None


def main() -> None:
    # Nothing here multiplies matrices, and starting numpy's BLAS threads takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Trees and word lists hold no cycles, yet the collector would go over them again and again.
    gc.set_threshold(200_000, 20, 100)
    sys.setrecursionlimit(_RECURSION_LIMIT)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        dslc(prog_name="dslc")
    finally:
        gc.freeze()  # so that the interpreter does not collect all objects just before it exits
