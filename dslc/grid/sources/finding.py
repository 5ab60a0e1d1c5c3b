"""What the user typed for NET, to a pandapower network."""

import ast
import inspect
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandapower as pp
import pandapower.networks

from dslc.errors import Code, ModelError, suggestion
from dslc.grid.elements import Net, refusal
from dslc.grid.sources.matpower import read_matpower

_READERS = {".json": pp.from_json, ".xlsx": pp.from_excel}
_SHORT_NAMES = {
    "cigre_mv": "create_cigre_network_mv:with_der=all",
    "cigre_lv": "create_cigre_network_lv",
}
_KINDS = "give pandapower's .json or .xlsx, a MATPOWER .m, or a pandapower or SimBench name"


def find_network(text: str, notes: list[str]) -> Net:
    path = Path(text)
    if path.is_file():
        return _from_file(path, notes)
    if re.match(r"\d-[A-Za-z_]+-\w+-", text):
        return _from_simbench(text)
    if re.fullmatch(r"\w+(:.*)?", text):
        return _from_pandapower(_SHORT_NAMES.get(text, text))
    raise ModelError(Code.FILE, f"there is no file {text}", hint=_KINDS)


def _from_file(path: Path, notes: list[str]) -> Net:
    suffix = path.suffix.lower()
    if suffix == ".m":
        return read_matpower(path, notes)
    if suffix in (".p", ".pkl", ".pickle"):
        hint = "if you trust it, convert it: pandapower.to_json(pandapower.from_pickle(...), ...)"
        raise refusal(f"{path} is a pickle, and reading one can run any code", hint)
    if suffix not in _READERS:
        raise refusal(f"{path} is not a kind of file that can be imported", _KINDS)
    return _built(lambda: _READERS[suffix](str(path)), f"pandapower cannot read {path}")


def _from_simbench(code: str) -> Net:
    import simbench

    if code not in (codes := simbench.collect_all_simbench_codes()):
        raise refusal(f"SimBench has no grid {code}", suggestion(code, codes) or _KINDS)
    return _built(lambda: simbench.get_simbench_net(code), f"SimBench cannot build {code}")


def _from_pandapower(text: str) -> Net:
    """`name`, or `name:argument=value,...`."""
    name, _, arguments = text.partition(":")
    makers = {
        key: value
        for key, value in inspect.getmembers(pandapower.networks, inspect.isfunction)
        if value.__module__.startswith("pandapower.networks.") and not key.startswith("_")
    }
    maker = makers.get(name) or makers.get(f"create_{name}")
    if maker is None:
        hint = suggestion(name, [*makers, *_SHORT_NAMES]) or _KINDS
        raise refusal(f"{name} is neither a file nor one of pandapower's networks", hint)
    pairs = [each.partition("=") for each in arguments.split(",") if each]
    keywords = {key: _literal(value) for key, _, value in pairs}
    return _built(lambda: maker(**keywords), f"pandapower cannot build {text}")


def _literal(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return text


def _built(make: Callable[[], Any], failure: str) -> Net:
    try:
        net = make()
    except Exception as error:  # these readers raise anything, even warnings
        raise refusal(f"{failure}: {str(error)[:200]}", _KINDS) from None
    if not isinstance(net, pp.pandapowerNet):
        raise refusal(f"{failure}: it is not a network", _KINDS)
    return net
