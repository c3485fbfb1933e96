from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow as pa
import pytest
from pyarrow import parquet

from rodal.intake.tables import CONTRACTS, PLOTS
from tests.intake.readers.helpers import contents, read, refusal, unreadable, values, warnings


@pytest.mark.parametrize(
    ("text", "areas"),
    [
        ("Parcela;Área\n1;1.250\n2;312,5\n", [1250, 312.5]),
        ("Parcela;Área\n1;1.250\n2;312.5\n", [1.25, 312.5]),
        ("Parcela;Área;Latitud\n1;1.250;10,25\n", [1250]),
        ("Parcela;Área;Pendiente\n1;1,250;10.25\n", [1250]),
        ("Parcela,Área\n1,1.250\n", [1.25]),
        ("Parcela;Área\n1;1 250,5\n2;1.000.000\n3;5e2\n4;0,1 ha\n", [1250.5, 1e6, 500, 1000]),
    ],
)
def test_the_column_and_then_the_file_decide_the_decimal_mark(text, areas, file):
    assert values(read(file(text), PLOTS), "plot_area_m2") == areas


@pytest.mark.parametrize("text", ["Parcela;Área\n1;500\n2;1.000\n", 'Parcela,Área\n1,500\n2,"1,000"\n'])
def test_a_number_that_reads_both_ways_is_refused_until_decimal_is_set(text, file):
    finding = refusal(file(text), PLOTS)
    assert (finding.rule, finding.row) == ("ambiguous_number", 3)
    assert "decimal:" in finding.message.en
    assert {values(read(file(text), PLOTS, decimal=mark), "plot_area_m2")[1] for mark in ".,"} == {1, 1000}


def test_only_one_reading_is_a_diameter_or_a_year(file):
    assert values(read(file("Árbol;DAP\n1;108.225\n2;89.763\n")), "dbh_cm") == [108.225, 89.763]
    assert values(read(file("Año;Área\n2.020;4\n"), CONTRACTS), "planting_year") == [2020]


def test_both_marks_in_one_column(file):
    path = file("Árbol;DAP\n1;12,5\n2;13.5\n")
    assert values(read(path), "dbh_cm") == [12.5, 13.5]
    assert warnings(read(path)) == [("mixed_decimal_marks", None)]
    assert unreadable(read(path, decimal=",")) == {"dbh_cm": [None, "13.5"]}


@pytest.mark.parametrize(
    "cell", ["#VALUE!", "#¡VALOR!", "#N/D", "inf", "1e999", "12..5", "1,2,3", "1_0", "12-14", ">10", "9 kg"]
)
def test_what_is_not_a_number_is_kept_as_unreadable(cell, file):
    reading = read(file(f"Árbol;DAP\n1;{cell}\n2;7\n"))
    assert (values(reading, "dbh_cm"), unreadable(reading)) == ([None, 7], {"dbh_cm": [cell, None]})


def test_errors_in_text_and_fractions_in_years(file):
    reading = read(file("Contrato;Especie;Año;Área\n#12;#¿NOMBRE?;2020,5;1\n"), CONTRACTS)
    assert unreadable(reading) == {"species": ["#¿NOMBRE?"], "planting_year": ["2020,5"]}
    assert values(reading, "contract_id") == ["#12"]


def test_not_measured(file):
    reading = read(file("Parcela;Especie;DAP;H;Estado\nNA;NA;NA;0;-\nNA;n/a;s/d;-;torcido\n"))
    blank = [None, None]
    assert contents(reading) == {
        "plot_id": ["NA", "NA"],
        "species": blank,
        "dbh_cm": blank,
        "height_m": blank,
        "status": [None, "torcido"],
    }
    assert not unreadable(reading)


def test_ids_that_were_written_as_numbers(file):
    reading = read(file("Parcela,Árbol,DAP\n1.0,1.0,9\n1.0,1.10,9\n"))
    assert (values(reading, "plot_id"), values(reading, "tree_id")) == (["1", "1"], ["1.0", "1.10"])


def test_a_death_that_only_the_remarks_tell_is_a_warning(file):
    assert warnings(read(file("DAP,Observaciones\n9,bifurcado\n9,Muerto\n"))) == [("status_not_read", 3)]


def test_text_is_composed(file):
    assert values(read(file("Especie,DAP\nGuayaca\u0301n,1\n")), "species") == ["Guayac\xe1n"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman"])
@pytest.mark.parametrize(
    "name",
    [
        "Maçaranduba",
        "Guayacán",
        "Cañas",
        "Ipê",
        "Jícaro",
        "Limão",
        "Ucuúba",
        "Almendrón",
        "Café",
        "Álamo",
        "CAÑAS",
        "Ñambar",
    ],
)
def test_one_accent_tells_the_code_page(name, encoding, file):
    assert values(read(file(f"Especie;DAP\n{name};1\n", encoding=encoding)), "species") == [name]


def test_an_encoding_that_changes_part_way_is_refused(file):
    finding = refusal(file("Especie;DAP\nCañas;1\n".encode() + "Cañas;2\n".encode("cp1252")))
    assert (finding.rule, finding.row) == ("unreadable_file", 3)


def test_date_order(file):
    either = file("Fecha;Área\n03/04/2025;1\n")
    assert values(read(either, PLOTS), "date") == [date(2025, 4, 3)]
    assert warnings(read(either, PLOTS)) == [("ambiguous_date", 2)]
    settled = read(either, PLOTS, date_order="mdy")
    assert (values(settled, "date"), settled.findings) == ([date(2025, 3, 4)], [])
    assert "date_order" in refusal(file("Fecha;Área\n13/04/2025;1\n04/13/2025;1\n"), PLOTS).message.en


@pytest.mark.parametrize("cell", ["2025", "31/02/2025", "nov-25", "2025-13-01", "0", "20/11/202"])
def test_what_is_not_a_day_is_kept_as_unreadable(cell, file):
    assert unreadable(read(file(f"Fecha;Área\n{cell};1\n"), PLOTS)) == {"date": [cell]}


def test_parquet_types(tmp_path):
    columns = {
        "campaign": pa.array([2025, 2025], pa.int16()),
        "contract_id": pa.array(["x", None, "007"]).dictionary_encode()[1:],
        "plot_id": [7.0, 7.5],
        "dbh_cm": pa.array([12.3, float("inf")], pa.float32()),
        "height_m": [Decimal("9.10"), None],
        "status": [None, None],
        "wood_density": [float("nan"), 0.5],
        "date": pa.array([datetime(2025, 11, 21, 2, tzinfo=UTC)] * 2, pa.timestamp("ns", "America/Costa_Rica")),
    }
    parquet.write_table(pa.table(columns), tmp_path / "trees.parquet", row_group_size=1)
    reading = read(tmp_path / "trees.parquet")
    assert contents(reading) == {
        "campaign": ["2025", "2025"],
        "contract_id": [None, "007"],
        "plot_id": ["7", "7.5"],
        "dbh_cm": [12.3, None],
        "height_m": [9.1, None],
        "status": [None, None],
        "wood_density": [None, 0.5],
        "date": [date(2025, 11, 20)] * 2,
    }
    assert unreadable(reading) == {"dbh_cm": [None, "inf"]}
