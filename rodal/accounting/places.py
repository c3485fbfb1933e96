"""Where rows came from, as warehouse columns."""

from rodal.core.table import InputTable


def place_columns(table: InputTable) -> dict[str, object]:
    """Give the `file`, `sheet` and `row` columns that lead each row back to the user's files."""
    return {"file": table.files(), "sheet": table.sheets(), "row": table.row_numbers}
