"""One pass over a text file's bytes: its encoding, its longest line, and whether it has quotes."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rodal.core.language import Text
from rodal.intake.readers.notes import Notes

_BLOCK_BYTES = 1 << 18
_SAMPLE_BYTES = 1 << 20
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_NAMES = {"cp1252": "Windows-1252", "cp850": "DOS 850", "mac_roman": "Mac Roman"}
_IN_CONTEXT = re.compile(rb"(?=(.[\x80-\xff].))", re.DOTALL)
_UTF8_LETTER = re.compile(rb"\xc3[\x81\x89\x8d\x91\x93\x9a\xa1-\xbc]")
_UNACCENTED = dict(zip("áéíóúãõâêôüà", "aeiouaoaeoua", strict=True))

_NOT_TEXT = Text(
    "This is not a text table, a workbook or a Parquet file, or it is damaged. Save it again as CSV or XLSX.",
    "No es una tabla de texto, un libro ni un archivo Parquet, o está dañado. Guárdelo de nuevo como CSV o XLSX.",
)
_MIXED = Text(
    "Part of the file is UTF-8 and part is not. Save it again as UTF-8, or set encoding under sources.",
    "Una parte del archivo es UTF-8 y otra no. Guárdelo de nuevo como UTF-8, o indique encoding en sources.",
)
_UNDECODABLE = Text(
    "The text is not valid {encoding}. Save it again as UTF-8, or set encoding under sources.",
    "El texto no es {encoding} válido. Guárdelo de nuevo como UTF-8, o indique encoding en sources.",
)


@dataclass(frozen=True, slots=True)
class Survey:
    """A text file's encoding, and whether the file holds any double quote."""

    encoding: str
    has_quotes: bool

    @property
    def encoding_name(self) -> str:
        """The encoding as messages name it, such as Windows-1252."""
        return _NAMES.get(self.encoding, self.encoding.upper())


def blocks(path: Path, size: int = _BLOCK_BYTES) -> Iterator[bytes]:
    """Yield a file's bytes in blocks of at most `size`."""
    with path.open("rb", buffering=0) as file:
        while block := file.read(size):
            yield block


def survey(path: Path, declared: str | None, line_bytes: int, notes: Notes) -> Survey:
    """Detect a text file's encoding, or check the declared one. Refuses binary data and lines over `line_bytes`."""
    encoding, has_quotes, is_ascii, line = declared, False, True, 0
    # No block is longer than the limit, so only a line that crosses blocks can be over it.
    for index, block in enumerate(blocks(path, min(_BLOCK_BYTES, line_bytes))):
        if index == 0:
            encoding = declared or marked_encoding(block) or _wide_encoding(block)
        if b"\0" in block and not (encoding and "\0".encode(encoding).count(0) > 1):
            raise notes.refusal("unreadable_file", _NOT_TEXT)
        has_quotes = has_quotes or b'"' in block
        is_ascii = is_ascii and block.isascii()
        end = b"\n" if b"\n" in block else b"\r"
        first = block.find(end)
        if line + (len(block) if first < 0 else first) > line_bytes:
            raise notes.over_limit(Text("A line", "Una línea"), "line_bytes", line_bytes)
        line = line + len(block) if first < 0 else len(block) - block.rfind(end) - 1
    if encoding is None and (is_ascii or _undecodable_row(path, "utf-8") is None):
        return Survey("utf-8", has_quotes)
    encoding = encoding or _code_page(path, notes)
    if row := _undecodable_row(path, encoding):
        raise notes.refusal("unreadable_file", _UNDECODABLE.format(encoding=_NAMES.get(encoding, encoding)), row)
    return Survey(encoding, has_quotes)


def marked_encoding(start: bytes) -> str | None:
    """Return `utf-16` or `utf-32` if the bytes open with that encoding's byte order mark."""
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if start.startswith(mark)), None)


def _wide_encoding(start: bytes) -> str | None:
    """Detect UTF-16 that has no byte order mark, by its alternating zero bytes."""
    even, odd = start[0:2000:2], start[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and letters.count(0) < 0.1 * len(letters):
            return encoding
    return None


def _undecodable_row(path: Path, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    row = 1
    try:
        for block in blocks(path):
            row += decoder.decode(block).count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return row + error.object[: error.start].count(b"\n")
    except UnicodeError:
        return row
    return None


def _code_page(path: Path, notes: Notes) -> str:
    sample = b""
    for block in blocks(path):
        if _UTF8_LETTER.search(block):
            raise notes.refusal("unreadable_file", _MIXED, _undecodable_row(path, "utf-8"))
        if len(sample) < _SAMPLE_BYTES and not block.isascii():
            sample += block
    return likeliest_code_page(sample)


def likeliest_code_page(content: bytes) -> str:
    """Choose cp1252, cp850 or mac_roman: whichever makes the accented letters most like Spanish or Portuguese.

    General detectors confuse these three on a table, whose few accents are all the evidence there is.
    """
    samples = set(_IN_CONTEXT.findall(b" " + content + b" "))
    return max(_CODE_PAGES, key=lambda page: sum(_plausibility(*s.decode(page, "replace")) for s in samples))


def _plausibility(before: str, character: str, after: str) -> int:
    """Score how likely a non-ASCII character is between its two neighbours, in Spanish or Portuguese."""
    letter = character.lower()
    if character in "°ºª²³":
        return 3 if before.isalnum() and not after.islower() else 0
    if character in "–—‘’“”«»¿¡·×±€\xa0":
        return 0 if before.isalpha() or after.isalpha() else 3
    if letter not in _UNACCENTED and letter not in "ñç":
        return -10 if character == "\ufffd" else -3
    if (character.isupper() and before.islower()) or (character.islower() and before.isupper() and after.isupper()):
        return -2
    if letter == "ç":
        return 4 if after.lower() in "aouãõáóúâ" else -2
    if letter == "ñ":
        return 4 if before.lower() in "aeiou" and after.lower() in "aeiouáéíóú" else 0
    if _UNACCENTED[letter] in (before.lower(), after.lower()) or not (before.isalpha() or after.isalpha()):
        return 0
    return 3 if letter in "áéíóúã" else 2
