"""The one place where a user's file becomes text."""

import codecs
import unicodedata
from pathlib import Path

from dslc.errors import Code, ModelError
from dslc.source import Span


def read_text(path: Path, named_at: Span | None = None) -> str:
    """The file's text with plain line ends and composed accents, however it was saved."""
    try:
        raw = path.read_bytes()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise ModelError(Code.FILE, f"cannot read {path}: {reason.lower()}", named_at) from None
    text = _decode(raw)
    if text is None or "\0" in text:
        raise ModelError(Code.FILE, f"{path} is not a text file", named_at)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def _decode(raw: bytes) -> str | None:
    marked_utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked_utf16 else ("utf-8-sig", "cp1252"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
