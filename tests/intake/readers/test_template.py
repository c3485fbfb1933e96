from datetime import date

import openpyxl
import pytest

from rodal.intake.tables import TREES, TREES_WITH_PLOTS
from rodal.intake.template import write_template
from rodal.methodologies import all_input_tables
from tests.intake.readers.helpers import contents, read

EXAMPLES = {"text": "=007", "number": 1.25, "integer": 2020, "date": date(2025, 3, 4), "boolean": True}


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", all_input_tables())
def test_every_template_reads_back_blank_and_filled(name, language, tmp_path):
    spec, path = all_input_tables()[name], tmp_path / f"{name}.xlsx"
    count = max(len(column.choices) for column in spec.columns) or 1
    rows = [
        {c.name: c.choices[n % len(c.choices)] if c.choices else EXAMPLES[c.kind] for c in spec.columns}
        for n in range(count)
    ]
    for filled in ([], rows):
        write_template(path, spec, language, filled)
        reading = read(path, spec, partial=False)
        assert contents(reading) == {column: [row[column] for row in filled] for column in spec.by_name}
        assert not reading.findings


def test_what_the_crew_sees_and_types(tmp_path):
    path = tmp_path / "trees.xlsx"
    write_template(path, TREES_WITH_PLOTS, "es", [{"campaign": "2026", "contract_id": "C", "plot_id": "01"}])
    book = openpyxl.load_workbook(path)
    sheet = book.active
    assert book.sheetnames == ["árboles", "Instrucciones"]
    assert (sheet["G1"].value, sheet["M1"].value) == ("DAP (cm)", "Área de la parcela (m²)")
    assert sheet.column_dimensions["A"].number_format == "@"
    lists = [rule.formula1 for rule in sheet.data_validations.dataValidation if rule.type == "list"]
    assert lists == ['"vivo,muerto,falla,cosechado"']
    sheet["D2"], sheet["G2"], sheet["I2"] = "1", 12.5, "muerto"
    book.save(path)
    typed = {name: cells[0] for name, cells in contents(read(path, TREES, partial=False)).items() if cells[0]}
    assert typed == {
        "campaign": "2026",
        "contract_id": "C",
        "plot_id": "01",
        "tree_id": "1",
        "dbh_cm": 12.5,
        "status": "dead",
    }
