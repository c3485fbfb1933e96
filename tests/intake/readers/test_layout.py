import pytest

from rodal.intake.readers import delimited
from rodal.intake.tables import CONTRACTS
from tests.intake.readers.helpers import contents, read, refusal, values, warnings

HEADER = "Contrato;Parcela;Árbol;DAP\n"
TWO = "C;1;1;10\nC;1;2;20\n"


@pytest.fixture(autouse=True, params=["python", "pyarrow"])
def splitter(request, monkeypatch):
    monkeypatch.setattr(delimited, "SMALL_FILE_BYTES", 10**6 if request.param == "python" else 1)


def test_row_numbers_count_titles_and_blank_lines(file):
    reading = read(file(f"Inventario\n\n{HEADER}C;1;1;10\n\n;;;\n{HEADER}C;1;2;20\n"))
    assert reading.table.row_numbers.tolist() == [4, 8]
    assert [(found.severity, found.rule, found.row) for found in reading.findings] == [("note", "repeated_header", 7)]


@pytest.mark.parametrize(
    "row", ["Total;;;30", "TOTAL GENERAL;;2;30", ";;Promedio;15", "C;Total parcela 1;;30", "C;1;Total;30", ";;;30"]
)
def test_a_totals_row_is_left_out_with_a_warning(row, file):
    reading = read(file(f"{HEADER}{TWO}{row}\n"))
    assert (values(reading, "dbh_cm"), warnings(reading)) == ([10, 20], [("totals_row", 4)])


def test_a_total_may_be_labelled_in_a_column_that_is_not_read(file):
    assert values(read(file("Orden;DAP\n1;10\n2;20\nTotal;30\n")), "dbh_cm") == [10, 20]


def test_records_that_resemble_totals_are_kept(file):
    assert len(read(file(f"{HEADER}{TWO}Total Verde;1;1;30\nC;;;31\n")).table) == 4
    assert len(read(file("Árbol;DAP;Obs\n1;10;media\n;20;pérdida total\n")).table) == 2
    assert len(read(file("Calidad;DAP\nalta;10\nmedia;20\nbaja;5\n")).table) == 3
    assert len(read(file("Contrato;Especie;Área\nTotal;teca;3\n"), CONTRACTS).table) == 1


def test_notes(file):
    reading = read(file("Árbol;DAP;;\n1;10;;Medido con cinta\n;;;y clinómetro\n2;20;;\n\nFuente: cuadrilla norte;;;\n"))
    assert contents(reading) == {"tree_id": ["1", "2"], "dbh_cm": [10, 20]}
    assert warnings(reading) == [("note_row", 6)]
    assert any(text.en.endswith("left out: 3.") for text in reading.assumptions)


def test_a_summary_at_the_side_and_a_note_with_a_comma(file):
    reading = read(file("Parcela,Árbol,DAP,,Parcela,Suma\n1,1,10,,1,30\n1,2,20,,,\nNota: con cinta, en cm,,,,\n"))
    assert (values(reading, "plot_id"), warnings(reading)) == (["1", "1"], [("note_row", 4)])
    assert refusal(file("Parcela;Árbol;DAP;;Árbol;DAP\n1;1;10;;2;20\n")).rule == "ambiguous_header"


def test_data_above_the_header_is_a_warning(file):
    assert warnings(read(file(f"{TWO}{HEADER}C;1;3;30\n"))) == [("row_above_header", 1)]


def test_ids_typed_once(file):
    text = "Contrato;Parcela;Área;Árbol;Fuste;DAP\nA;1;500;1;1;9\n;;;;2;9\n;;;2;1;9\n;2;;1;1;9\nB;;400;1;1;9\n"
    reading = read(file(text))
    assert values(reading, "contract_id") == ["A", "A", "A", "A", "B"]
    assert values(reading, "plot_id") == ["1", "1", "1", "2", None]
    assert values(reading, "tree_id") == ["1", "1", "2", "1", "1"]
    assert values(reading, "plot_area_m2") == [500, 500, 500, None, 400]
    assert {rule for rule, _ in warnings(reading)} == {"filled_down"}


def test_an_omitted_id_stays_blank(file):
    assert values(read(file(f"{HEADER}{TWO}C;;3;9\nC;2;;9\n")), "plot_id") == ["1", "1", None, "2"]
    assert values(read(file("Parcela;Árbol;Fuste;DAP\n1;1;1;9\n1;;1;9\n")), "tree_id") == ["1", None]
    assert values(read(file("Contrato;Área\nA;1\n;2\n"), CONTRACTS), "contract_id") == ["A", None]


def test_decimal_commas_that_split_cells_are_refused(file):
    for header, row in (("arbol,dap,h", "2,12,5,9"), ("arbol,dap,h,obs", "2,12,5,9,ok")):
        finding = refusal(file(f"{header}\n1,12,9\n{row}\n"))
        assert (finding.rule, finding.row) == ("ragged_row", 3)
    assert values(read(file("DAP\n12,5\n13\n")), "dbh_cm") == [12.5, 13]


def test_a_row_cut_short_is_a_warning(file):
    assert warnings(read(file("arbol,dap,h\n1,12.5,9\n2,1"))) == [("ragged_row", 3)]


@pytest.mark.parametrize(
    "rows", ['1;10;"\n2;20;\n3;30;"\n4;40;\n', '1;10;"abierta\n2;20;\n', '1;10;"abierta\n', '1";10;"a\n']
)
def test_a_stray_quote_never_hides_rows(rows, file):
    finding = refusal(file("Árbol;DAP;Obs\n" + rows))
    assert (finding.rule, finding.row) == ("unreadable_file", 2)


def test_a_line_break_in_a_cell_is_one_row(file):
    assert read(file('Árbol;DAP;Obs\n1;10;"dos\nlíneas"\n2;20;\n')).table.row_numbers.tolist() == [2, 3]


def test_a_row_of_dashes_is_blank(file):
    assert read(file(f"{HEADER};-;-;NA\n{TWO}")).table.row_numbers.tolist() == [3, 4]


def test_a_record_is_never_taken_for_the_header(file):
    finding = refusal(file("Inventario\nPM;LC;Clase\n1;20;D\n2;30;N\n"))
    assert (finding.rule, finding.row) == ("missing_column", 2)


def test_no_rows(file):
    assert len(read(file(HEADER)).table) == 0
    assert "empty" in refusal(file("\n\n")).message.en
