"""The kernel as machine code. Importing this is slow, and so is the first compilation.

Numba is taught one type, a pointer to a record. Every function then takes a few words, with no
arrays to unpack or count references to, which makes the code both quick to compile and quick.
"""

# Numba's extension interface has few annotations, and some of them are wrong.
# mypy: allow-untyped-calls, allow-untyped-decorators
# mypy: disable-error-code="override, call-arg, call-overload, misc"

import ctypes
import hashlib
import inspect
import operator
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from dslc.grid.planner.kernel import annealing
from dslc.grid.planner.records import Changing, Record
from dslc.grid.planner.world import World

_WORD = 8


class Pointer(types.Type):
    """To a record, or to the first of a table."""

    def __init__(self, kind: type[Record]) -> None:
        self.kind = kind
        super().__init__(kind.__name__)

    def field(self, name: str) -> Any:
        fields: list[Any] = [*Changing._fields_, *self.kind._fields_]
        held = dict(fields)[name]
        plain = {ctypes.c_int64: types.int64, ctypes.c_double: types.float64}
        return plain[held] if held in plain else Pointer(held._type_)


register_model(Pointer)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):
    key = Pointer

    def generic_resolve(self, pointer: Pointer, name: str) -> Any:
        return pointer.field(name)


def _slot(context: Any, builder: Any, pointer: Pointer, value: Any, name: str) -> Any:
    offset = context.get_constant(types.intp, getattr(pointer.kind, name).offset)
    held = context.get_value_type(pointer.field(name))
    return builder.bitcast(builder.gep(value, [offset]), held.as_pointer())


@lower_getattr_generic(Pointer)
def _load(context: Any, builder: Any, pointer: Pointer, value: Any, name: str) -> Any:
    return builder.load(_slot(context, builder, pointer, value, name))


@lower_setattr_generic(Pointer)
def _store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    pointer, given = signature.args
    value = context.cast(builder, values[1], given, pointer.field(name))
    builder.store(value, _slot(context, builder, pointer, values[0], name))


@type_callable(operator.getitem)
def _row_type(context: Any) -> Any:
    return lambda table, index: table if isinstance(table, Pointer) else None


@lower_builtin(operator.getitem, Pointer, types.Integer)
def _row(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    size = context.get_constant(types.intp, ctypes.sizeof(signature.args[0].kind))
    return builder.gep(values[0], [builder.mul(values[1], size)])


@intrinsic
def _addressof(typing: Any, pointer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.ptrtoint(values[0], cgutils.intp_t)

    return types.intp(pointer), emit


@intrinsic
def _sizeof(typing: Any, pointer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.get_constant(types.intp, ctypes.sizeof(pointer.kind))

    return types.intp(pointer), emit


@intrinsic
def _memmove(typing: Any, target: Any, source: Any, size: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        ends = [builder.inttoptr(value, cgutils.voidptr_t) for value in values[:2]]
        cgutils.raw_memcpy(builder, *ends, values[2], 1, align=_WORD)
        return context.get_dummy_value()

    return types.void(target, source, size), emit


def _twin(function: Any, compiled: dict[Any, Any]) -> Any:
    """A copy of a kernel function that calls compiled functions. The original stays as it is."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        called = names.get(name)
        if name in ("addressof", "sizeof", "memmove"):
            names[name] = globals()[f"_{name}"]
        elif inspect.isfunction(called):
            if called not in compiled:
                compiled[called] = numba.njit(
                    error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True
                )(_twin(called, compiled))
            names[name] = compiled[called]
    return FunctionType(function.__code__, names)


def compile_anneal() -> Callable[[World, int], None]:
    entry = _twin(annealing.anneal, {})
    # Numba's cache watches the entry's own file alone, so the name must change with the others.
    here = Path(__file__)
    sources = [here, here.with_name("world.py"), *sorted(here.with_name("kernel").glob("*.py"))]
    entry.__qualname__ += hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]
    signature = types.void(Pointer(World), types.int64)
    try:
        code = numba.cfunc(signature, cache=True, error_model="numpy")(entry)
    except (RuntimeError, OSError):  # nowhere to keep a cache
        code = numba.cfunc(signature, error_model="numpy")(entry)
    call: Any = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64)(code.address or 0)
    call.code = code  # the address alone would not keep it alive
    return lambda world, moves: call(ctypes.addressof(world), moves)
