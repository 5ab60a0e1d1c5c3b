"""Arrays of numbers and byte strings in, text out, a chunk of records at a time."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Texts = NDArray[np.bytes_]  # (k,) ASCII, padded with NUL to one width

CHUNK = 8192  # records: their padded text stays within the processor's cache


def chunks(count: int) -> Iterator[slice]:
    for start in range(0, count, CHUNK):
        yield slice(start, min(start + CHUNK, count))


def chunks_where(mask: NDArray[np.bool_]) -> Iterator[NDArray[np.intp]]:
    """The positions at which `mask` holds."""
    positions = np.flatnonzero(mask)
    for part in chunks(len(positions)):
        yield positions[part]


def numerals(values: NDArray[np.float64]) -> Texts:
    """The shortest decimal that reads back as each value."""
    distinct, codes = np.unique(values + 0.0, return_inverse=True)  # the sum turns -0 into 0
    spelled = [repr(value).removesuffix(".0") for value in distinct.tolist()]
    return np.array(spelled, dtype=np.bytes_)[codes]


def scattered(mask: NDArray[np.bool_], texts: Texts) -> Texts:
    """A field that holds `texts` where `mask` is true, and nothing elsewhere."""
    field = np.zeros(len(mask), texts.dtype if len(texts) else "S1")
    field[mask] = texts
    return field


def records(*fields: Texts | bytes) -> bytes:
    """Each record's fields side by side. Plain bytes are repeated in every record."""
    arrays = [np.asarray(field) for field in fields]
    layout = np.dtype([("", array.dtype) for array in arrays])
    table = np.empty(np.broadcast(*arrays).shape, layout)
    for name, array in zip(layout.names or (), arrays, strict=True):
        table[name] = array
    padded = table.view(np.uint8)
    return bytes(padded[padded != 0])
