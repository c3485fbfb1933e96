"""`rodal read`: a file as Rodal understands it."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from rodal.cli.app import CYCLE, Format, command, option, whole
from rodal.cli.output import print_rows, tell
from rodal.core.errors import RodalError, UsageError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.core.names import did_you_mean

if TYPE_CHECKING:
    from rodal.core.columns import TableSpec
    from rodal.core.table import InputTable

_MOST_TOLD = 20
_ROWS_AT_A_TIME = 50_000
_NO_SUCH_FILE = Text("There is no file {file}.", "No existe el archivo {file}.")
_NO_SUCH_TABLE = Text(
    "There is no table {name}.{hint} The tables are {tables}.",
    "No existe la tabla {name}.{hint} Las tablas son {tables}.",
)
_NOT_A_PAIR = Text(
    "{flag} takes NAME=VALUE, as in {example}; it was given {given}.",
    "{flag} admite NOMBRE=VALOR, como en {example}; recibió {given}.",
)
_BAD_OPTION = Text("The value of --{name} is not valid: {cause}", "El valor de --{name} no es válido: {cause}")
_UNREADABLE = Text(
    "{header} is “{value}”, which cannot be read. It is printed blank; correct it in the file.",
    "{header} es «{value}», que no se puede leer. Se imprime en blanco; corríjalo en el archivo.",
)
_MORE = Text("… and {count} more in {name}.", "… y {count} más en {name}.")
_WARNING, _ERROR = Text("Warning: ", "Aviso: "), Text("Error: ", "Error: ")


@command(
    CYCLE,
    "Show a file as Rodal understands it: standard names and units, and what was assumed.",
    "Muestra un archivo tal como Rodal lo entiende: nombres y unidades estándar, y lo que se supuso.",
)
def read(
    file: Annotated[Path, option("A CSV, Excel, ODS or Parquet file.", "Un archivo CSV, Excel, ODS o Parquet.")],
    *,
    table: Annotated[str, option("The table that it holds.", "La tabla que contiene.")] = "trees",
    map: Annotated[
        list[str] | None, option("A column's header, as in dbh_cm=DAP1.", "El encabezado de una columna: dbh_cm=DAP1.")
    ] = None,
    unit: Annotated[
        list[str] | None, option("A column's unit, as in dbh_cm=mm.", "La unidad de una columna: dbh_cm=mm.")
    ] = None,
    sheet: Annotated[str | None, option("The one sheet to read.", "La única hoja que se lee.")] = None,
    header_row: Annotated[
        int | None, option("The number of the header's row.", "La fila del encabezado.", converter=whole)
    ] = None,
    encoding: Annotated[str | None, option("The text's encoding.", "La codificación del texto.")] = None,
    separator: Annotated[str | None, option("The character between cells.", "El carácter entre celdas.")] = None,
    decimal: Annotated[Literal[".", ","] | None, option("The decimal mark.", "La marca decimal.")] = None,
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, option("Day first, or month first.", "Primero el día, o primero el mes.")
    ] = None,
    format: Format = "csv",
) -> int:
    """Print one file under standard names and units. Exits with 1 if a cell of the measured column is unreadable."""
    from pydantic import ValidationError

    from rodal.intake.files import InputFile
    from rodal.intake.reading import read_table
    from rodal.intake.settings import Limits, Source

    spec = _spec(table)
    settings = {
        "path": file.name or ".",
        "columns": _pairs("--map", map, "dbh_cm=DAP1"),
        "units": _pairs("--unit", unit, "dbh_cm=mm"),
        "sheet": sheet,
        "header_row": header_row,
        "encoding": encoding,
        "separator": separator,
        "decimal": decimal,
        "date_order": date_order,
    }
    if not file.is_file():
        raise RodalError(_NO_SUCH_FILE.format(file=file))
    try:
        source = Source.model_validate({name: value for name, value in settings.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        name = str(next(iter(first["loc"]), "")).replace("_", "-")
        raise UsageError(_BAD_OPTION.format(name=name, cause=first["msg"].removeprefix("Value error, "))) from None
    # Nothing is stored, so the checksum is not worked out.
    given = InputFile(
        table=spec.name, name=str(file), path=file, sha256="", size_bytes=file.stat().st_size, source_index=0
    )
    reading = read_table(spec, [given], [source], Limits(), partial=True)
    for assumption in reading.assumptions:
        tell(assumption)
    for finding in reading.findings:
        if finding.severity == "warning":  # a note was told among the assumptions
            tell(_WARNING + finding.message)
    _tell_unreadable(reading.table)
    print_rows([*reading.table.columns, *reading.table.further], _rows(reading.table), format)
    return int(spec.measured in reading.table.unreadable)


def _spec(name: str) -> "TableSpec":
    from rodal.intake.tables import TREES_WITH_PLOTS

    if name == TREES_WITH_PLOTS.name:
        return TREES_WITH_PLOTS
    from rodal.methodologies import all_input_tables

    tables = all_input_tables()
    if name not in tables:
        raise UsageError(_NO_SUCH_TABLE.format(name=name, hint=did_you_mean(name, tables), tables=", ".join(tables)))
    return tables[name]


def _pairs(flag: str, given: list[str] | None, example: str) -> dict[str, str]:
    pairs = {}
    for pair in given or ():
        name, _, value = (part.strip() for part in pair.partition("="))
        if not name or not value:
            raise UsageError(_NOT_A_PAIR.format(flag=flag, example=example, given=pair))
        pairs[name] = value
    return pairs


def _tell_unreadable(table: "InputTable") -> None:
    for name, texts in table.unreadable.items():
        rows = (~texts.blank).nonzero()[0]
        for row in rows[:_MOST_TOLD]:
            origin = table.origins[table.origin_index[row]]
            problem = _UNREADABLE.format(header=origin.headers.get(name, name), value=texts.names[texts.codes[row]])
            finding = Finding("error", "unreadable", problem, origin.file, origin.sheet, int(table.row_numbers[row]))
            tell(_ERROR + finding.message)
        if len(rows) > _MOST_TOLD:
            tell(_MORE.format(count=len(rows) - _MOST_TOLD, name=name))


def _rows(table: "InputTable") -> Iterator[tuple[object, ...]]:
    import numpy as np

    for start in range(0, len(table), _ROWS_AT_A_TIME):
        part = table.take(np.arange(start, min(start + _ROWS_AT_A_TIME, len(table))))
        columns = [_values(part, name) for name in part.columns]
        yield from zip(*columns, *(labels.strings() for labels in part.further.values()), strict=True)


def _values(table: "InputTable", name: str) -> list[object]:
    kind = table.spec.by_name[name].kind
    if kind == "text":
        return list(table.text(name))
    if kind in ("date", "timestamp"):
        return list(table.dates(name).tolist())
    convert = {"integer": int, "boolean": bool}.get(kind, float)
    return [None if value != value else convert(value) for value in table.numbers(name).tolist()]
