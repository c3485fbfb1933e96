"""Habits of field crews, offices and programs, each of which once lost a column or a row, or blocked a project."""

from datetime import date

import pytest

from rodal.intake.tables import CONTRACTS, TREES
from rodal.methodologies.fonafifo_ucc.fuel import FUEL
from tests.intake.readers.helpers import read, refusal, save_xlsx, values, warnings

REGISTRY = "Contrato;Especie;Año de siembra;Superficie (ha)\nC1;Teca;2020;4,5\nC2;Teca;2021;6\n"
STEMS = "Campaña;Contrato;Parcela;Árbol;Especie;DAP\n2024;C1;1;1;Teca;12\n2024;C1;1;2;Teca;14\n"


@pytest.mark.parametrize(
    ("header", "name", "expected"),
    [
        ("Altura total (HT)", "height_m", 15),
        ("Altura real (dm)", "height_m", 1.5),
        ("Altura (m, con vara)", "height_m", 15),
        ("Área de muestreo (m²)", "plot_area_m2", 15),
        ("Año de medición", "campaign", "15"),
        ("Parcela permanente", "plot_id", "15"),
    ],
)
def test_a_header_may_carry_words_that_add_nothing(file, header, name, expected):
    assert values(read(file(f"DAP;{header}\n12;15\n")), name) == [expected]


def test_a_qualified_header_yields_to_a_plain_one(file):
    assert values(read(file("Año de medición;Medición;DAP\n2024;2;12\n")), "campaign") == ["2"]


@pytest.mark.parametrize("header", ["Fecha de terminación", "Fecha fin contrato", "Vigencia hasta", "Contract end"])
def test_a_contracts_end_is_found(file, header):
    reading = read(file(f"Contrato;Área;{header}\nC1;4;30/06/2025\nC2;5;0000-00-00\n"), CONTRACTS)
    assert values(reading, "end_date") == [date(2025, 6, 30), None]
    assert not reading.table.unreadable


def test_a_planting_date_gives_its_year(file):
    reading = read(file("Contrato;Área;Fecha de siembra\nC1;4;15/06/2020\nC2;5;2021\n"), CONTRACTS)
    assert values(reading, "planting_year") == [2020, 2021]


def test_the_sown_area_wins_over_the_total(file):
    reading = read(file("Contrato;Área total (ha);Área sembrada (ha)\nC1;99;4\n"), CONTRACTS)
    assert (values(reading, "area_ha"), warnings(reading)) == ([4], [])


@pytest.mark.parametrize(
    ("headers", "name"),
    [
        ("Área total (ha);Área con teca (ha)", "area_ha"),
        ("Área (ha);Área plantada", "area_ha"),
        ("Área;Fecha de baja", "end_date"),
    ],
)
def test_an_unread_column_that_may_matter_is_named(file, headers, name):
    (finding,) = read(file(f"Contrato;{headers}\nC1;99;4\n"), CONTRACTS).findings
    assert (finding.rule, finding.column) == ("column_not_read", name)
    assert f"{{{name}: {headers.split(';')[1]}}}" in finding.message.en
    assert not read(file(f"Contrato;{headers}\nC1;99;\n"), CONTRACTS).findings


def test_dead_stems_under_any_header_are_noticed(file):
    assert warnings(read(file("DAP;Cond.\n12;vivo\n14;muerto\n"))) == [("status_not_read", 3)]
    assert warnings(read(file("DAP;Sobrevivencia\n12;1\n14;0\n"))) == [("column_not_read", 1)]


def test_a_stratum_spelt_two_ways_is_noticed(file):
    assert warnings(read(file("Contrato;Área;Estrato\nC1;4;Pino A\nC2;5;PINO A\n"), CONTRACTS)) == [
        ("two_spellings", 3)
    ]


def test_a_column_of_units_converts_each_amount(file):
    log = "Fecha;Combustible;Cantidad;Unidad\n20/01/2024;diésel;10;galones\n\n21/01/2024;diésel;10;{}\n"
    assert values(read(file(log.format("L")), FUEL), "litres") == pytest.approx([37.85411784, 10])
    refused = refusal(file(log.format("colones")), FUEL)
    assert (refused.rule, refused.row) == ("unknown_unit", 4)


@pytest.mark.parametrize(
    ("names", "absent", "expected"),
    [
        (("2023", "2026"), "campaign", ["2023", "2026"]),
        (("Campaña 2023", "Medición 2"), "campaign", ["2023", "2"]),
        (("Contrato C1", "Contrato Nº 27"), "contract_id", ["C1", "27"]),
    ],
)
def test_sheets_name_their_campaign_or_contract(tmp_path, names, absent, expected):
    rows = [["Contrato" if absent == "campaign" else "Campaña", "Parcela", "Árbol", "DAP"], ["x", 1, 1, 12]]
    path = save_xlsx(tmp_path / "trees.xlsx", **dict.fromkeys(names, rows))
    assert values(read(path, TREES, partial=False), absent) == expected


def test_other_sheet_names_are_no_campaigns(tmp_path):
    rows = [["Contrato", "Parcela", "Árbol", "DAP"], ["C1", 1, 1, 12]]
    assert refusal(save_xlsx(tmp_path / "t.xlsx", Norte=rows, Sur=rows), TREES, partial=False).column == "campaign"


@pytest.mark.parametrize(
    ("spec", "text", "name", "expected"),
    [
        (CONTRACTS, REGISTRY + ";;Área total (ha):;10,5\n", "area_ha", [4.5, 6]),
        (CONTRACTS, REGISTRY + "\nElaborado por;el regente;;\nFecha;01/10/2026;;\n", "area_ha", [4.5, 6]),
        (TREES, STEMS + ";;;;Promedio;13\n;;;;CV (%);10,9\n;;;;n;2\n", "dbh_cm", [12, 14]),
        (TREES, STEMS + "Promedio parcela 1;;;;;13\n", "dbh_cm", [12, 14]),
        (TREES, STEMS + "\n1) medido con cinta\n", "dbh_cm", [12, 14]),
        (TREES, STEMS.replace("DAP\n", "DAP\n" + ";".join(["-----"] * 6) + "\n") + "(2 filas)\n", "dbh_cm", [12, 14]),
        (FUEL, "Fecha;Combustible;Litros\n20/01/2024;diésel;4\n21/01/2024;diésel;5\n;;9\n", "litres", [4, 5]),
        (FUEL, "Fecha;Combustible;Litros\n20/01/2024;diésel;4\nTotal diésel;diésel;4\n", "litres", [4]),
    ],
)
def test_footers_are_left_out_with_a_warning(file, spec, text, name, expected):
    reading = read(file(text), spec, partial=False)
    assert values(reading, name) == expected
    assert {rule for rule, _ in warnings(reading)} & {"totals_row", "note_row"}


@pytest.mark.parametrize(
    ("spec", "text"),
    [
        (CONTRACTS, REGISTRY + "\nLa Ceiba;Teca;;3\n"),
        (TREES, STEMS + "\n;;;;Cedro;13\n"),
        (FUEL, "Fecha;Combustible;Litros\n20/01/2024;diésel;4\n21/01/2024;diésel;5\n\n;gasolina;7\n"),
    ],
)
def test_a_last_record_with_a_gap_is_kept_for_the_checks(file, spec, text):
    assert len(read(file(text), spec, partial=False).table) == 3


def test_r_leaves_its_row_names_out_of_the_header(file):
    reading = read(file('"parcela"\t"dap"\t"altura"\n"1"\t7\t12.5\t10\n"2"\t7\t14\tNA\n'))
    assert (values(reading, "plot_id"), values(reading, "dbh_cm")) == (["7", "7"], [12.5, 14])


@pytest.mark.parametrize(("typed", "meant"), [('="007"', "007"), ("10,00", "10"), ("1.000", "1.000")])
def test_ids_as_exports_write_them(file, typed, meant):
    assert values(read(file(f"Parcela;DAP\n{typed};12\n")), "plot_id") == [meant]


def test_a_csv_in_one_column_of_a_workbook_is_explained(tmp_path):
    path = save_xlsx(tmp_path / "trees.xlsx", [["campaign,plot_id,tree_id,dbh_cm"], ["2024,1,1,12.5"]])
    assert "Text to Columns" in refusal(path).message.en


def test_dates_that_a_foreign_spreadsheet_half_converted_are_noticed(tmp_path):
    def found(*days):
        return warnings(read(save_xlsx(tmp_path / "t.xlsx", [["Fecha", "DAP"], *([day, 12] for day in days)])))

    assert found(date(2024, 11, 3), "13/03/2024") == [("ambiguous_date", 2)]
    assert found(date(2024, 3, 11), date(2024, 3, 14), "13/03/2024") == []


def test_a_contracts_sheet_with_an_unknown_header_is_not_skipped_in_silence(tmp_path):
    usual, odd = ([["Campaña", "Parcela", "Árbol", header], [2024, 1, 1, 12]] for header in ("DAP", "Grosor"))
    (finding,) = read(save_xlsx(tmp_path / "t.xlsx", C1=usual, C2=usual, C3=odd), TREES, partial=False).findings
    assert (finding.rule, finding.sheet) == ("sheet_skipped", "C3")


def test_blocks_have_titles_of_their_own(file):
    reading = read(file(f"Contrato C1\n{STEMS}\nContrato C2\n{STEMS.replace('C1', 'C2')}"), TREES, partial=False)
    assert (values(reading, "contract_id"), warnings(reading)) == (["C1", "C1", "C2", "C2"], [("note_row", 6)])


def test_a_header_broken_over_two_rows(file):
    reading = read(file("Especie;N° de;Diámetro\n;parcela;normal (mm)\nTeca;7;125\n"))
    assert (values(reading, "plot_id"), values(reading, "dbh_cm")) == (["7"], [12.5])


def test_zeros_of_formulas_dragged_past_the_data_are_no_records(file):
    assert values(read(file(REGISTRY + ";;;0\n;;;0,00\n"), CONTRACTS, partial=False), "area_ha") == [4.5, 6]
