"""Text that was read as Windows-1252 for want of a named encoding in; out, a word that shows the
guess to be wrong.

Almost any bytes decode as Windows-1252, so the judge is spelling: Western words have few accents
in a row, all of one language, and no signs among their letters. Statistical detectors need more
text than the few names that a table of numbers has.
"""

import re
from contextlib import suppress

from dslc.errors import Code, ModelError
from dslc.source import Span

_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*+[^\0-\x7f](?:[A-Za-z]|[^\0-\x7f])*")
_ALPHABETS = {
    "French": "àâçéèêëîïôœùûüÿæ",
    "German, Swedish, Finnish and Estonian": "äöüßåéõšž",
    "Danish and Norwegian": "æøåéèêóòô",
    "Icelandic and Faroese": "áðéíóúýþæöø",
    "Spanish and Catalan": "áéíóúñüàèòïç",
    "Portuguese": "áâãàçéêíóôõúü",
    "Italian and Dutch": "àèéìíîòóùúëïöáê",
}
_ACCENT = "[À-ÖØ-öø-ÿŠŒŽšœžŸ]"
_LETTERS = re.compile(rf"(?:[A-Za-z]|{_ACCENT})+")
_PUNCTUATION = "«»‹›“”„‘’‚´–—…•"  # noqa: RUF001
_SIGNS = "·×°º€£¥¢©"  # noqa: RUF001
_SIGNS_AROUND_LETTERS = re.compile(
    rf"[{_SIGNS}§±µ¼½¾]{{0,2}}"
    rf"{_LETTERS.pattern}(?:[‘’´«“–—…·×°º€²µ]{{1,2}}{_LETTERS.pattern})*+"  # noqa: RUF001
    rf"[{_SIGNS}²³¹ª®™‰†‡]{{0,2}}"
)
_MISSPELT = re.compile(
    rf"{_ACCENT}{{4}}"  # another script
    r"|[a-z][ŠŒŽŸ]|[A-Z][ŠŒŽŸ][a-z]"  # the small letters of MS-DOS and the Macintosh
    rf"|[£¥¼½¾](?:{_ACCENT}|[a-z]{{3}})|[aeiouy][³¹]"  # Polish
    r"|(?i:ñ[b-df-hj-np-tv-xz]|è[aouy]|\bð|[aeiou]þ\b)"  # Polish, Czech, Croatian and Turkish
)
# A character alone, a ruler of them, and the few Western words that have no plain letter.
_WITHOUT_PLAIN_LETTERS = re.compile(r"(\W)\1{2,}|.?|þ[áóúæý]ð?|[áóíæ]ð|çà|öö|ää|å+", re.IGNORECASE)
_OTHERS = {
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp850": "MS-DOS",
    "gbk": "Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}


def garbled_word(text: str) -> re.Match[str] | None:
    """The first word that no Western language would spell so."""
    plausible = set()
    for match in _WORD.finditer(text):
        if match[0] not in plausible and not _is_plausible(match[0]):
            return match
        plausible.add(match[0])
    return None


def wrong_encoding(span: Span, way_out: str) -> ModelError:
    """Shows what other encodings make of the word, so that the user can tell the right one."""
    word, readings = span.text, []
    for name, script in _OTHERS.items():
        with suppress(UnicodeError):
            reading = word.encode("cp1252").decode(name)
            if reading != word and all(c.isalpha() or c.isascii() for c in reading):
                readings.append(f"in {name} ({script}) it is {reading}")
    message = f"this file's encoding is not UTF-8, and as Windows-1252 it has the odd word {word}"
    return ModelError(Code.FILE, message, span, readings, way_out)


def _is_plausible(word: str) -> bool:
    word = word.lstrip("¿¡").strip(_PUNCTUATION)
    if _WITHOUT_PLAIN_LETTERS.fullmatch(word):
        return True
    accents = ({c for c in part.lower() if not c.isascii()} for part in _LETTERS.findall(word))
    return bool(
        re.search("[A-Za-z]", word)
        and _SIGNS_AROUND_LETTERS.fullmatch(word)
        and not _MISSPELT.search(word)
        and all(any(each <= set(known) for known in _ALPHABETS.values()) for each in accents)
    )
