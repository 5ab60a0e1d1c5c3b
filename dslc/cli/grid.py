"""`dslc grid`: networks in, plans out. Only its commands import pandapower."""

import logging
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import click

from dslc.cli.arguments import FOLDER, INPUT, overrides_option
from dslc.cli.exits import exiting_on_fault
from dslc.errors import counted, printable


def _numbers(text: str) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, text.split(",")))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a list of numbers with commas.") from None
    if not all(0 < each < math.inf for each in numbers):
        raise click.BadParameter("each number must be above zero.")
    return numbers


def _growth(_: click.Context, __: click.Parameter, text: str) -> tuple[float, ...]:
    return _numbers(text)


def _band(_: click.Context, __: click.Parameter, text: str | None) -> tuple[float, ...] | None:
    band = None if text is None else _numbers(text)
    if band and not (len(band) == 2 and 0.5 <= band[0] < band[1] <= 1.5):
        raise click.BadParameter("give the lowest and the highest in pu, such as 0.95,1.05.")
    return band


@contextmanager
def _with_pandapower() -> Iterator[None]:
    if missing := [name for name in ("pandapower", "simbench") if find_spec(name) is None]:
        raise click.UsageError(
            f"dslc grid needs {' and '.join(missing)}. Install the extra: pip install '.[grid]'"
        )
    # The libraries' advice is for their programmers; what matters to a planner is in our notes.
    logging.disable(logging.WARNING)
    try:
        with exiting_on_fault(), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logging.disable(logging.NOTSET)


@click.group()
def grid() -> None:
    """Import a power network for models/dsep.dsep, and hand its plan back."""


@grid.command("import")
@click.argument("networks", metavar="NET...", nargs=-1, required=True)
@click.option("-o", "--output", type=FOLDER, required=True, help="The folder for the case.")
@click.option(
    "--growth",
    default="1",
    metavar="G1,G2,...",
    callback=_growth,
    help="One stage for each figure, with that many times today's load (1).",
)
@click.option(
    "--band", metavar="LOW,HIGH", callback=_band, help="Voltage limits in pu (the network's own)."
)
@click.option("--force", is_flag=True, help="Overwrite tables that have been edited.")
def import_network(
    networks: tuple[str, ...],
    output: Path,
    growth: tuple[float, ...],
    band: tuple[float, float] | None,
    force: bool,
) -> None:
    """Write NET as CSV tables, and compare them with pandapower's load flow.

    NET is a pandapower .json or .xlsx file, a MATPOWER .m file, or the name of a pandapower or
    SimBench network. Several states of one network become one case, with a condition for each.
    """
    with _with_pandapower():
        from dslc.grid.importing.importer import import_networks

        imported = import_networks(networks, output, growth, band, force)
        click.echo(printable(imported.text))
        click.echo(f"Next: dslc run models/dsep.dsep {output / 'case.tab'} --out OUT")


@grid.command()
@click.argument("case", type=click.Path(exists=True, path_type=Path))
@click.argument("plan", type=INPUT)
@click.argument("files", type=INPUT, nargs=-1)
@overrides_option
@click.option("-o", "--output", type=FOLDER, required=True, help="The folder for the networks.")
def apply(
    case: Path, plan: Path, files: tuple[Path, ...], overrides: tuple[str, ...], output: Path
) -> None:
    """Write PLAN into CASE's network, as pandapower JSON for each stage and condition.

    Give the same further data FILES and --set as the run had.
    """
    with _with_pandapower():
        from dslc.grid.applying.applier import apply_plan

        applied = apply_plan(case if case.is_dir() else case.parent, plan, output, files, overrides)
        width = max(map(len, applied.verdicts))
        for name, verdict in applied.verdicts.items():
            lines = [f"{name:{width}}  {verdict.figures}", *(f"  {e}" for e in verdict.faults)]
            click.echo(printable("\n".join(lines)))
        doubts = applied.warnings
        if faulty := sum(bool(each.faults) for each in applied.verdicts.values()):
            doubts = [*doubts, f"pandapower finds faults in {counted(faulty, 'network')}"]
        else:
            click.echo("pandapower finds each network radial, supplied and within its limits.")
        for each in doubts:
            click.echo(printable(f"warning: {each}"), err=True)
