"""A case's tables to Python values, read by the compiler just as a run reads them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from dslc.api.results import Recorder, Result
from dslc.grid.case.links import Name
from dslc.resources import bundled
from dslc.script.environment.output_files import OutputFiles
from dslc.script.program import read_program
from dslc.script.session import Session
from dslc.source import Source
from dslc.syntax.files import read_source

MODEL = bundled("models") / "dsep.dsep"
Pair = tuple[Name, Name]


@dataclass(frozen=True)
class Units:
    """Like cables or transformers side by side. The values are those of one, referred."""

    ohm: complex
    microsiemens: complex
    amps: float
    count: int = 1

    def split(self, count: int) -> "Units":
        return Units(self.ohm * count, self.microsiemens / count, self.amps / count, count)


@dataclass(frozen=True)
class CaseWork:
    units: Units
    is_beside: bool
    price: float


@dataclass
class CaseCircuit:
    conductor: Name | None
    km: float
    is_transformer: bool
    is_open: bool
    live_end: Name | None
    standing: Units | None = None
    works: dict[Name, CaseWork] = field(default_factory=dict)

    def units_with(self, conductor: Name) -> list[Units]:
        """What stands once it has this conductor."""
        standing = [self.standing] if self.standing else []
        if conductor == self.conductor:
            return standing
        work = self.works[conductor]
        return [*standing, work.units] if work.is_beside else [work.units]


@dataclass(frozen=True)
class CaseNode:
    min_kv: float
    max_kv: float
    microsiemens: complex
    stays_supplied: bool


@dataclass
class Snapshot:
    """One condition in one stage. Powers are kW + j kvar."""

    loads: dict[Name, complex] = field(default_factory=dict)
    generation: dict[Pair, complex] = field(default_factory=dict)
    source_kv: dict[Name, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Case:
    nodes: dict[Name, CaseNode]
    circuits: dict[Pair, CaseCircuit]
    # By (stage, condition), in order.
    snapshots: dict[tuple[int, Name], Snapshot]
    module_kvar: float
    # The nodes that have a substation, or may get one.
    sites: frozenset[Name]


def evaluated(folder: Path, files: Sequence[Path], settings: Sequence[str]) -> Result:
    """The model with the case and these files, its data checked, stopped before its own script."""
    sources = [read_source(each) for each in (MODEL, folder / "case.tab", *files)]
    recorder = Recorder()
    session = Session(recorder, OutputFiles(None))
    session.run(read_program([*sources, Source("<grid>", "exit;")], settings))
    session.validate()
    return Result(session, recorder, True, None)


def read_case(folder: Path, files: Sequence[Path] = (), settings: Sequence[str] = ()) -> Case:
    found = evaluated(folder, [*files, Path(__file__).with_suffix(".dsep")], settings)
    nodes = {
        name: CaseNode(low, high, complex(g, b), bool(stays))
        for name, low, high, g, b, stays in found["NODE_RECORDS"]
    }
    circuits = {
        (i, j): CaseCircuit(_unless_none(a), km, bool(is_trafo), bool(is_open), _unless_none(end))
        for i, j, a, km, is_trafo, is_open, end in found["CIRCUIT_RECORDS"]
    }
    for i, j, r, x, g, b, amps, count in found["STANDING_RECORDS"]:
        circuits[i, j].standing = Units(complex(r, x), complex(g, b), amps, count)
    for i, j, conductor, is_beside, price, r, x, g, b, amps in found["WORK_RECORDS"]:
        units = Units(complex(r, x), complex(g, b), amps)
        circuits[i, j].works[conductor] = CaseWork(units, bool(is_beside), price)
    snapshots = {(stage, condition): Snapshot() for _, stage, condition in found["TIMETABLE"]}
    for stage, condition, node, kw, kvar in found["LOAD_RECORDS"]:
        snapshots[stage, condition].loads[node] = complex(kw, kvar)
    for stage, condition, node, kind, kw, kvar in found["GENERATION_RECORDS"]:
        snapshots[stage, condition].generation[node, kind] = complex(kw, kvar)
    for stage, condition, node, kv in found["SOURCE_RECORDS"]:
        snapshots[stage, condition].source_kv[node] = kv
    return Case(nodes, circuits, snapshots, found["one_module_kvar"], frozenset(found["SITES"]))


def _unless_none(name: Name) -> Name | None:
    return None if name == "none" else name
