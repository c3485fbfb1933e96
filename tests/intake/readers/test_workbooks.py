import shutil
import subprocess
from datetime import date

import pytest

from rodal.intake.tables import CONTRACTS, PLOTS, TREES
from rodal.methodologies import all_input_tables
from tests.intake.readers.helpers import contents, read, refusal, save_xlsx, unreadable, values, warnings
from tests.support.programs import need

HEADER = ["Campaña", "Contrato", "Parcela", "Árbol", "DAP"]
ROWS = [HEADER, [2025, "C", 1, 1, 10]]


@pytest.fixture(scope="module")
def saved_by_libreoffice(tmp_path_factory):
    """One untidy workbook, recalculated and saved in each format."""
    folder = tmp_path_factory.mktemp("workbooks")

    def untidy(book):
        sheet = book["Datos"]
        sheet.merge_cells("B4:B6")
        for row in (4, 5, 6):
            sheet.cell(row, 3).number_format = "000"
        book["Raleos"]["C2"].number_format = "0%"
        book["Copia"].sheet_state = "hidden"

    data = [
        [],
        [],
        [None, "Contrato", "Parcela", "Árbol", "DAP", "Altura", "Fecha"],
        [None, "La  Ceiba", 7, 1, "=25/2", '=1+"a"', date(2025, 3, 4)],
        [None, None, 7, 2, "13,5", '=""', date(2025, 3, 4)],
        [None, None, 7, 3, 14, 14, date(2025, 3, 4)],
    ]
    thinnings = [["Estrato", "Año", "Raleo (%)"], ["A", 2027, 0.35], ["A", 2030, 20]]
    save_xlsx(folder / "book.xlsx", Portada=[["Inventario"]], Datos=data, Raleos=thinnings, Copia=data, change=untidy)
    office = [need("soffice", "libreoffice"), f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless"]
    for suffix in ("xlsx", "xls", "ods"):
        arguments = ["--convert-to", suffix, "--outdir", folder / "saved", folder / "book.xlsx"]
        subprocess.run([*office, *arguments], check=True, capture_output=True, timeout=300)
    shutil.rmtree(folder / "profile")
    return folder / "saved"


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_each_format_reads_as_its_user_sees_it(suffix, saved_by_libreoffice):
    path = saved_by_libreoffice / f"book.{suffix}"
    reading = read(path)
    assert contents(reading) == {
        "contract_id": ["La  Ceiba"] * 3,
        "plot_id": ["007"] * 3,
        "tree_id": ["1", "2", "3"],
        "dbh_cm": [12.5, 13.5, 14],
        "height_m": [None, None, 14],
        "date": [date(2025, 3, 4)] * 3,
    }
    assert unreadable(reading) == {"height_m": ["#VALUE!", None, None]}
    assert reading.table.row_numbers.tolist() == [4, 5, 6]
    assert [(finding.rule, finding.sheet) for finding in reading.findings] == [("sheet_skipped", "Copia")]
    assert values(read(path, all_input_tables()["thinnings"]), "removed_pct") == [35, 20]


def test_cells_that_are_no_measure(tmp_path):
    cells = [1, "=A1*2", True, date(2025, 5, 12), "#DIV/0!"]
    path = save_xlsx(tmp_path / "a.xlsx", [["Árbol", "DAP"], *([n, cell] for n, cell in enumerate(cells, 1))])
    assert unreadable(read(path)) == {"dbh_cm": [None, "#UNCALCULATED!", "TRUE", "2025-05-12", "#DIV/0!"]}


def test_one_sheet_for_each_contract(tmp_path):
    rows = [["Campaña", "Parcela", "Árbol", "DAP"], [2025, 1, 1, 10]]
    path = save_xlsx(tmp_path / "a.xlsx", Notas=[["Léame"]], Vacía=[], Norte=rows, Sur=rows)
    reading = read(path, TREES, partial=False)
    assert values(reading, "contract_id") == reading.table.sheets().strings().tolist() == ["Norte", "Sur"]
    assert values(read(path, TREES, partial=False, sheet="sur", constants={"contract_id": "S"}), "contract_id") == ["S"]
    assert "Norte, Sur" in refusal(path, sheet="Este").message.en


def test_a_sheet_that_lacks_a_column_is_never_dropped_in_silence(tmp_path):
    path = save_xlsx(tmp_path / "a.xlsx", ROWS, [[*HEADER[:4], "Grosor"], ROWS[1]])
    assert warnings(read(path, TREES, partial=False)) == [("sheet_skipped", None)]
    assert warnings(read(save_xlsx(path, ROWS, ROWS[1:]), TREES, partial=False)) == [("sheet_skipped", None)]


def test_one_workbook_for_several_tables(tmp_path):
    plots = [[*HEADER[:3], "Fecha", "Área"], [2025, "C", 1, date(2025, 1, 2), 500]]
    contracts = [["Contrato", "Especie", "Año", "Área"], ["C", "Teca", 2020, 12]]
    path = save_xlsx(tmp_path / "a.xlsx", Contratos=contracts, Parcelas=plots, Árboles=ROWS)
    for spec, sheet in ((CONTRACTS, "Contratos"), (PLOTS, "Parcelas"), (TREES, "Árboles")):
        for partial in (True, False):
            reading = read(path, spec, partial=partial)
            assert ([origin.sheet for origin in reading.table.origins], reading.findings) == ([sheet], [])


def test_a_merged_amount_is_not_counted_twice(tmp_path):
    def merge(book):
        book["Hoja1"].merge_cells("A2:A3")
        book["Hoja1"].merge_cells("C2:C3")

    path = save_xlsx(
        tmp_path / "a.xlsx", [["Contrato", "Especie", "Área"], ["C", "teca", 9], [None, "melina"]], change=merge
    )
    reading = read(path, CONTRACTS)
    assert (values(reading, "contract_id"), values(reading, "area_ha")) == (["C", "C"], [9, None])


def test_damage(tmp_path, file):
    whole = save_xlsx(tmp_path / "a.xlsx", ROWS).read_bytes()
    for content in (whole[:-100], b"\xd0\xcf\x11\xe0" + bytes(600), b"PAR1\x15\x04", b"<html><table>", b"\x1f\x8b\0\0"):
        assert refusal(file(content, "trees.xlsx")).rule == "unreadable_file"
