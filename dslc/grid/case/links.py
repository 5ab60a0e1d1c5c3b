"""What ties a case to the network that it came from, kept in the case's folder `source/`."""

import gzip
import json
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeAlias

import pandapower as pp

from dslc.grid.elements import Element, Net, refusal

Name: TypeAlias = str | int | float

LINKS, NETWORK = "source/links.json.gz", "source/network.json.gz"
_FORMAT = 1


@dataclass(frozen=True)
class NodeLink:
    name: Name
    buses: list[int]
    # Its referred voltage when its bus is at 1 pu.
    base_kv: float
    grid: int | None
    # The transformers whose taps are folded into its voltage.
    feeds: list[int]
    # Its referred shunt as imported (microsiemens).
    shunt_us: list[float]
    loads: list[Element]
    generation: list[tuple[Name, list[Element]]]


@dataclass(frozen=True)
class CircuitLink:
    ends: list[Name]
    # The coupler of an added node has none.
    elements: list[Element]
    # As imported, for all its units together: R and X (ohm), G and B (microsiemens).
    values: list[float]
    # None if the network has no rating.
    amps: float | None
    is_closed: bool
    live_end: Name | None


@dataclass(frozen=True)
class Links:
    level_kv: float
    nodes: list[NodeLink]
    circuits: list[CircuitLink]
    # How many cables or transformers side by side a conductor stands for.
    units: dict[str, int]
    # (condition, ext_grid, pu)
    grid_voltages: list[tuple[Name, int, float]]


def stored(links: Links, net: Net) -> dict[str, bytes]:
    texts = {LINKS: json.dumps({"format": _FORMAT, **asdict(links)}), NETWORK: pp.to_json(net)}
    return {name: gzip.compress(text.encode(), mtime=0) for name, text in texts.items()}


def read_links(folder: Path) -> tuple[Links, Net]:
    try:
        text, network = (gzip.decompress((folder / n).read_bytes()) for n in (LINKS, NETWORK))
        fields = json.loads(text)
        if fields.pop("format") != _FORMAT:
            raise ValueError
        fields["nodes"] = [NodeLink(**each) for each in fields["nodes"]]
        fields["circuits"] = [CircuitLink(**each) for each in fields["circuits"]]
        return Links(**fields), pp.from_json_string(network.decode(), convert=True)
    except (OSError, EOFError, ValueError, KeyError, TypeError, zlib.error) as error:
        reason = getattr(error, "strerror", None) or "it is damaged, or of another version"
        raise refusal(
            f"cannot read the network in {folder / 'source'}: {reason.lower()}",
            "give the folder that `dslc grid import` wrote",
        ) from None
