"""Where rows came from, as warehouse columns."""

from rodal.core.table import InputTable


def place_columns(table: InputTable) -> dict[str, object]:
    return {"file": table.files(), "sheet": table.sheets(), "row": table.row_numbers}
