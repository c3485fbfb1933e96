"""The base of every project.yaml model, and the keys that steer reading."""

import codecs
import re
from datetime import date, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from rodal.core.columns import YEAR
from rodal.core.language import Text
from rodal.core.names import plain

KIB, MIB, GIB = 2**10, 2**20, 2**30
MOST_PROJECT_FILE_BYTES = 32 * MIB

_MONTH_NAMES = (
    "enero janeiro january",
    "febrero fevereiro february",
    "marzo marco march",
    "abril april",
    "mayo maio may",
    "junio junho june",
    "julio julho july",
    "agosto august",
    "septiembre setiembre setembro september",
    "octubre outubro october",
    "noviembre novembro november",
    "diciembre dezembro december",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
}
_TIME_OF_DAY = re.compile(r"[Tt ]\d{1,2}:\d\d.*")
_DATE_SPELLINGS = tuple(
    re.compile(pattern, re.ASCII)
    for pattern in (
        r"(?P<year>\d{4}) (?P<month>\d\d?) (?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)(?:o|ro|st|nd|rd|th)? (?:de )?(?P<month>\d\d?|[a-z]+) (?:del? )?(?P<year>\d{4})",
        r"(?P<month>[a-z]+) (?P<day>\d\d?) (?:del? )?(?P<year>\d{4})",
    )
)


def parse_day(value: object) -> date:
    """Read a date written as ISO, day first, or with its month's name. Raises a ValueError for anything else."""
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    words = plain(_TIME_OF_DAY.sub("", str(value)[:100])) if isinstance(value, str | int) else ""
    for spelling in _DATE_SPELLINGS:
        if parts := spelling.fullmatch(words):
            try:
                day = date(int(parts["year"]), MONTHS.get(parts["month"]) or int(parts["month"]), int(parts["day"]))
            except ValueError:
                break
            if (YEAR.low or 0) <= day.year <= (YEAR.high or 0):
                return day
    raise ValueError(
        Text(
            "This is not a date. Write year, month and day (2020-01-31), or the day first (31/01/2020).",
            "No es una fecha. Escriba año, mes y día (2020-01-31), o primero el día (31/01/2020).",
        )
    )


Day = Annotated[date, BeforeValidator(parse_day)]
"""A date written as ISO, day first, or with its month's name."""

_BYTES_PER_UNIT = {"": 1, "b": 1, "kb": 10**3, "mb": 10**6, "gb": 10**9, "kib": KIB, "mib": MIB, "gib": GIB}


def _byte_count(value: object) -> object:
    parts = re.fullmatch(r"(\d{1,15}(?:[.,]\d\d?)?) *([a-z]+)", value.lower()) if isinstance(value, str) else None
    if parts and parts[2] in _BYTES_PER_UNIT:
        return int(float(parts[1].replace(",", ".")) * _BYTES_PER_UNIT[parts[2]])
    return value


def format_bytes(size_bytes: int) -> str:
    """Write a size in GiB or MiB where that is exact, and otherwise in bytes."""
    exact = (f"{size_bytes // unit} {name}" for name, unit in (("GiB", GIB), ("MiB", MIB)) if size_bytes % unit == 0)
    return next(exact, f"{size_bytes} bytes")


Bytes = Annotated[int, BeforeValidator(_byte_count)]
"""A number of bytes, or a size such as `300 MiB`."""


class Settings(BaseModel):
    """The base of every model in project.yaml: frozen, and refusing unknown keys, NaN and infinity."""

    # A run uses few of the models, so each one's validator is built when it is first needed.
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )


_SEPARATOR_NAMES = {
    **dict.fromkeys(("tab", "tabulador", "\\t"), "\t"),
    **dict.fromkeys(("comma", "coma"), ","),
    **dict.fromkeys(("semicolon", "punto y coma"), ";"),
    **dict.fromkeys(("bar", "barra"), "|"),
}
_NOT_AN_ENCODING = Text(
    "No encoding has this name. Usual ones are utf-8, utf-16, cp1252, cp850 and mac-roman.",
    "Ninguna codificación se llama así. Las usuales son utf-8, utf-16, cp1252, cp850 y mac-roman.",
)
_NOT_A_SEPARATOR = Text(
    'Write one character in quotes, as ";", or tab.', 'Escriba un carácter entre comillas (";") o tab.'
)
_PATH_AND_DATABASE = Text(
    "Give path or database, not both. For two sources, write a list.",
    "Indique path o database, no ambos. Para dos fuentes, escriba una lista.",
)


class Source(Settings):
    """Where a table is and how to read it. With no path and no database, the table's usual file or folder is read."""

    path: str | None = Field(
        None, min_length=1, description="A file, folder or glob, relative to the project's folder; or a URL"
    )
    database: str | None = Field(None, min_length=1, repr=False, description="A SQLAlchemy URL; needs `query`")
    query: str | None = Field(None, min_length=1, description="The SELECT that gives the table; it runs read-only")
    sheet: str | None = Field(None, description="The sheet of a workbook; else every sheet that has the table")
    columns: dict[str, str] = Field(default_factory=dict, description="The header of a standard column")
    units: dict[str, str] = Field(default_factory=dict, description="The unit in which a standard column is written")
    values: dict[str, dict[str, str]] = Field(
        default_factory=dict, description="For a standard column, what each of your words stands for"
    )
    constants: dict[str, str] = Field(default_factory=dict, description="The value of a column that the file lacks")
    encoding: str | None = Field(None, description="The encoding of a text file, such as cp1252; else it is detected")
    separator: str | None = Field(None, description="The character between columns, or `tab`; else it is detected")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark; else it is detected")
    date_order: Literal["dmy", "mdy"] | None = Field(None, description="Whether the day or the month comes first")
    header_row: int | None = Field(None, ge=1, description="The row that holds the headers, counted from 1")
    storage_options: dict[str, Any] = Field(
        default_factory=dict, repr=False, description="Passed to fsspec: keys, endpoint, headers and the like"
    )
    timeout_s: float = Field(60, gt=0, le=86400, description="How long a server may stay silent, or a query run")
    retries: int = Field(3, ge=0, le=10, description="How many more tries follow a passing fault")
    retry_wait_s: float = Field(1, ge=0, le=60, description="The wait before the first retry; it doubles each time")
    allow_empty: bool = Field(False, description="Whether a query may give no rows")

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            if name is not None:
                "a".encode(codecs.lookup(name).name)
        except (LookupError, ValueError):
            raise ValueError(_NOT_AN_ENCODING) from None
        return name

    @field_validator("separator")
    @classmethod
    def _one_character(cls, text: str | None) -> str | None:
        if text is None:
            return None
        character = _SEPARATOR_NAMES.get(text.lower(), text)
        if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
            raise ValueError(_NOT_A_SEPARATOR)
        return character

    @model_validator(mode="after")
    def _path_or_database(self) -> Self:
        if self.path and self.database:
            raise ValueError(_PATH_AND_DATABASE)
        if bool(self.database) != bool(self.query):
            raise ValueError(Text("database and query go together.", "database y query deben ir juntos."))
        return self


DEFAULT_SOURCE = Source.model_construct()
"""The settings of a table that has no entry under `sources`."""


class Limits(Settings):
    """Sizes above which an input is refused. Bytes may be written as `300 MiB`."""

    file_bytes: Bytes = Field(8 * GIB, gt=0, description="The largest text or Parquet file")
    workbook_bytes: Bytes = Field(200 * MIB, gt=0, description="The largest workbook")
    workbook_unpacked_bytes: Bytes = Field(2 * GIB, gt=0, description="The largest workbook, once unpacked")
    columns: int = Field(500, gt=0, description="The most columns in a file")
    line_bytes: Bytes = Field(MIB, gt=0, description="The longest line of a text file")
    project_file_bytes: Bytes = Field(
        MIB, gt=0, le=MOST_PROJECT_FILE_BYTES, description="The largest project.yaml, with its aliases expanded"
    )
    formula_characters: int = Field(500, gt=0, description="The longest formula")


def _as_source_list(entry: object) -> object:
    entries = entry if isinstance(entry, list | tuple) else [entry]
    return [{"path": one} if isinstance(one, str) else one for one in entries]


SourcesByTable = dict[str, Annotated[list[Source], BeforeValidator(_as_source_list)]]
"""One entry or a list for each table. A bare text is a path."""
