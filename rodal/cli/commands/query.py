"""`rodal query`."""

from itertools import chain
from typing import Annotated

from rodal.cli.app import RESULTS, Format, WarehouseFolder, command, option
from rodal.cli.output import print_rows
from rodal.core.errors import RodalError
from rodal.core.language import Text

_ROWS_AT_A_TIME = 10_000
_FAILED = Text("The query failed. {cause}", "La consulta falló. {cause}")


@command(RESULTS, "Read the warehouse with SQL.", "Consulta el almacén con SQL.")
def query(
    sql: Annotated[
        str,
        option(
            "A DuckDB query; `show tables` lists the tables.", "Una consulta de DuckDB; `show tables` lista las tablas."
        ),
    ],
    /,
    *,
    warehouse: WarehouseFolder = None,
    format: Format = "table",
) -> None:
    """Run SQL on a read-only connection to the warehouse, and print the rows."""
    import duckdb

    from rodal.warehouse.layout import Warehouse
    from rodal.warehouse.reading import connect

    with connect(Warehouse.at(warehouse), for_sql=sql) as connection:
        try:
            connection.execute(sql)
            rows = chain.from_iterable(iter(lambda: connection.fetchmany(_ROWS_AT_A_TIME), []))
            print_rows([column[0] for column in connection.description or ()], rows, format)
        except duckdb.Error as cause:
            raise RodalError(_FAILED.format(cause=cause)) from cause
