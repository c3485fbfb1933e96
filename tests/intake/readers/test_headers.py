import math

import pytest

from rodal.core.columns import Column, TableSpec
from rodal.core.errors import InputError
from rodal.core.language import Text
from rodal.intake.tables import CONTRACTS, PLOTS, TREES
from rodal.methodologies import all_input_tables
from tests.intake.readers.helpers import contents, read, refusal, values, warnings

WORDS = Text("", "")


@pytest.mark.parametrize(
    ("header", "dbh_cm"),
    [
        *((header, 20) for header in ("DAP", "d.a.p.", "DN", "dbh", "Diametro", "dap2012", "DAP\n(cm)", "DAPcm")),
        *((header, 20) for header in ("DAP (1,30 m)", "DAP a 1.3 m (cm)", "Diámetro en centímetros", "DBH in cm")),
        *((header, 2) for header in ("DAP (mm)", "dbh_mm", "dap [mm]", "dbh_cm (mm)")),
        ("DBH (in)", 50.8),
        ("DAP ('')", 50.8),
        ("DAP (m)", 2000),
        *((header, 20 / math.pi) for header in ("CAP", "Circunferência", "c (cm)", "girth_cm")),
        ("CAP (mm)", 2 / math.pi),
    ],
)
def test_diameter(header, dbh_cm, file):
    assert values(read(file(f'Parcela;"{header}"\n1;20\n')), "dbh_cm") == [pytest.approx(dbh_cm)]


@pytest.mark.parametrize(
    "header", ["HC", "Hc (m)", "Altura comercial", "Altura (comercial)", "Altura de fuste", "H dom"]
)
def test_other_heights_are_not_total_height(header, file):
    assert "height_m" not in read(file(f"DAP;{header}\n20;9\n")).table


def test_girth_only_where_no_diameter_has_values(file):
    assert values(read(file("CAP,DAP\n100,30\n100,\n")), "dbh_cm") == [30, None]
    assert values(read(file("CAP,DAP\n100,\n100,NA\n")), "dbh_cm") == [100 / math.pi] * 2
    assert values(read(file("LC,DAP\n100,30\n"), columns={"girth_cm": "lc"}), "dbh_cm") == [100 / math.pi]


def test_two_candidates(file):
    assert values(read(file("DAP;Diámetro (mm)\n1;200\n")), "dbh_cm") == [20]
    assert values(read(file("DAP;DAP²\n3;9\n")), "dbh_cm") == [3]
    for headers in ("DAP;DN", "DAP;DAP2", "DAP (cm);dbh_cm", "DAP;DAP"):
        finding = refusal(file(f"{headers}\n1;2\n"))
        assert finding.rule == "ambiguous_header"
        assert headers.replace(";", ", ") in finding.message.en


def test_a_partial_reading_does_without_a_doubtful_id(file):
    path = file("campaign,contrato,parcela,parc,arbol,dap\n1,C,1,2,1,20\n")
    assert warnings(read(path, TREES)) == [("ambiguous_header", 1)]
    assert refusal(path, TREES, partial=False).rule == "ambiguous_header"


def test_a_standard_name_means_itself_and_the_scientific_name_wins(file):
    reading = read(file("parcela,plot_id,nombre común,nombre científico,dap\n1,2,teca,Tectona grandis,20\n"))
    assert contents(reading) == {"plot_id": ["2"], "species": ["Tectona grandis"], "dbh_cm": [20]}


@pytest.mark.parametrize("header", ["DAP (varas)", "DAP (m2)"])
def test_an_unknown_unit_is_refused_until_it_is_set(header, file):
    path = file(f"{header}\n200\n")
    assert refusal(path).rule == "unknown_unit"
    assert values(read(path, units={"dbh_cm": "mm"}), "dbh_cm") == [20]


def test_a_mapped_header_keeps_its_unit(file):
    assert values(read(file("Grosor (mm)\n123\n"), columns={"dbh_cm": "Grosor (mm)"}), "dbh_cm") == [12.3]


def test_units_by_dimension(file):
    assert values(read(file("Parcela;Área (ha)\n1;0,05\n"), PLOTS), "plot_area_m2") == [500]
    assert values(read(file("Superficie (ha);Área de parcela\n45;500\n"), PLOTS), "plot_area_m2") == [500]
    assert values(read(file("Contrato;Área (m2)\n1;25000\n"), CONTRACTS), "area_ha") == [2.5]
    assert values(read(file("DAP;Densidad (kg/m³)\n1;550\n")), "wood_density") == [0.55]
    fuel = read(file("Combustible;Galones;Consumo (l/100 km)\ndiésel;10;8\n"), all_input_tables()["fuel"])
    assert contents(fuel) == {"fuel": ["diesel"], "litres": [pytest.approx(37.85411784)], "litres_per_km": [0.08]}


def test_headers_on_two_rows(file):
    units = read(file("Parcela;DAP;Altura\n;(mm);m\n1;200;9\n"))
    assert contents(units) == {"plot_id": ["1"], "dbh_cm": [20], "height_m": [9]}
    assert units.table.row_numbers.tolist() == [3]
    groups = read(file("Parcela;DAP;Altura;\n;;Comercial;Total\n1;20;5;9\n"))
    assert contents(groups) == contents(units)


def test_missing_columns_are_named_for_every_file(file):
    paths = [
        file("contrato,parcela,arbol,dap\nC,1,1,20\n", "a.csv"),
        file("campaña,contrato,parcela,arbol,LC\n", "b.csv"),
    ]
    with pytest.raises(InputError) as caught:
        read(paths, TREES, partial=False)
    assert [(f.file, f.column) for f in caught.value.findings] == [("a.csv", "campaign"), ("b.csv", "dbh_cm")]
    assert "arbol, LC" in caught.value.findings[1].message.es


def test_settings(file):
    path = file("P,A,D1,OBS\n1,1,20,N\n1,2,,f\n")
    settings = {
        "columns": {"plot_id": "P", "tree_id": "A", "dbh_cm": "D1", "status": "OBS"},
        "values": {"status": {"N": "alive", "F": "missing"}},
        "constants": {"campaign": 2026, "contract_id": "007", "date": "20/11/2026", "plot_area_m2": 314.159},
    }
    reading = read(path, partial=False, **settings)
    assert values(reading, "status") == ["alive", "missing"]
    assert values(reading, "contract_id") == ["007", "007"]
    assert values(reading, "plot_area_m2") == [314.159] * 2
    assert str(values(reading, "date")[1]) == "2026-11-20"
    assert "Did you mean dbh_cm?" in refusal(path, columns={"dbh": "D1"}).message.en
    assert "P, A, D1, OBS" in refusal(path, columns={"dbh_cm": "D2"}).message.en
    assert refusal(path, columns={"dbh_cm": "D1"}, constants={"date": "soon"}).rule == "bad_setting"


def test_a_constant_that_contradicts_a_column_is_a_warning(file):
    reading = read(file("campaña,dap\n2025,20\n"), constants={"campaign": "2026"})
    assert warnings(reading) == [("constant_overrides_column", 1)]


def test_further_columns_and_several_files(file):
    first = file("contrato,area,Dueño\nA,1,Coop. Sur\n", "a.csv")
    second = file("título\ncontrato;área (ha);año\nB;x;2020\n", "b.csv")
    table = read([first, second, file(b"\0", "~$b.csv")], CONTRACTS).table
    assert table.further["Dueño"].strings().tolist() == ["Coop. Sur", None]
    assert table.unreadable["area_ha"].strings().tolist() == [None, "x"]
    assert (table.files().strings().tolist(), table.row_numbers.tolist()) == (["a.csv", "b.csv"], [2, 3])
    assert table.origins[1].headers["area_ha"] == "área (ha)"


def test_a_table_brings_its_own_vocabulary(file):
    vocabulary = file("columns:\n  fresh_kg: {headers: [peso fresco]}\n  burnt: {headers: [quemado]}\n", "words.yaml")
    columns = (Column("fresh_kg", "number", WORDS, "kg", True), Column("burnt", "boolean", WORDS))
    spec = TableSpec("samples", WORDS, columns, vocabulary=vocabulary)
    reading = read(file("Peso fresco (g);Quemado\n250;Sí\n500;no\n"), spec)
    assert contents(reading) == {"fresh_kg": [0.25, 0.5], "burnt": [1, 0]}


@pytest.mark.parametrize(
    "text",
    [
        "from,to,score\nFuego,Caminos,3\nCaminos,Fuego,1\n",
        "x;Fuego;Caminos\nFuego;-;3\nCaminos;1;X\n",
        "Matriz\n\n;;Fuego;CAMINOS;Total\n;Fuego;;3;3\n;Caminos;1;;1\n;Total;1;3;4\n",
    ],
)
def test_a_square_matrix(text, file):
    columns = [
        Column(name, kind, WORDS, required=True)
        for name, kind in (("from", "text"), ("to", "text"), ("score", "integer"))
    ]
    spec = TableSpec("drivers", WORDS, tuple(columns), matrix=("from", "to", "score"))
    expected = {"from": ["Fuego", "Caminos"], "to": ["Caminos", "Fuego"], "score": [3, 1]}
    assert contents(read(file(text), spec, partial=False)) == expected
