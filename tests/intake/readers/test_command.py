import csv
import io
import json
import subprocess
import sys

import pytest

from rodal.cli import main
from tests.support.programs import real_data


def run(capsys, *words):
    status = main(["read", *map(str, words)])
    return status, *capsys.readouterr()


def test_rows_on_standard_output_and_assumptions_on_standard_error(file, capsys):
    path = file("Parcela;DAP (mm);Estado;Fecha;Obs\n007;125;Muerto;20/11/2025;x\n008;;;;\n", encoding="cp1252")
    status, out, err = run(capsys, path, "--lang", "es")
    assert (status, out) == (0, "plot_id,dbh_cm,status,date\n007,12.5,dead,2025-11-20\n008,,,\n")
    assert "convertida de mm" in err
    assert "no se leen: Obs" in err


def test_another_table_as_json(file, capsys):
    status, out, _ = run(capsys, file("Combustible,Litros,Placa\nsúper,40,X1\n"), "--table", "fuel", "--format", "json")
    assert (status, json.loads(out)) == (0, [{"fuel": "gasoline", "litres": 40, "Placa": "X1"}])


def test_an_unreadable_measure_is_named_and_fails(file, capsys):
    status, out, err = run(capsys, file("Árbol,DAP\n1,#VALUE!\n2,9\n"))
    assert (status, out) == (1, "tree_id,dbh_cm\n1,\n2,9.0\n")
    assert "row 2: DAP is “#VALUE!”" in err


@pytest.mark.parametrize(
    "words", [["--map", "DAP"], ["--table", "tres"], ["--encoding", "none"], ["--separator", "ab"]]
)
def test_wrong_usage(words, file, capsys):
    status, out, err = run(capsys, file("DAP\n1\n"), *words)
    assert (status, out) == (2, "")
    assert err.count("\n") == 1


def test_a_large_file_is_read_without_pandas(file):
    path = file("tree_id,dbh_cm\n" + "1,12.5\n" * 2000)
    code = "import sys; from rodal.cli import main; main(sys.argv[1:]); sys.exit('pandas' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, "read", path], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count("1,12.5\n")) == (0, 2000)


@pytest.mark.parametrize(
    ("name", "mapped", "rows", "sum_cm"),
    [
        ("IF100.csv", None, 1109, 68674.398),
        ("Tectona.csv", None, 30, 454.8),
        ("inventario2.csv", None, 190, 5468.31),
        ("inventario2.xlsx", None, 190, 5468.31),
        ("Area-Fixa-Supressao.xlsx", None, 114, 1557.172),
        ("dados_exemplo_amostragem.csv", None, 1843, 24229.0188),
        ("INVENTARIO FORESTAL DE 900 Has.csv", "girth_cm=LC", 245, 15289.000),
        ("dados_exemplo.csv", "dbh_cm=DAP1", 92, 1098.0827),
    ],
)
def test_real_field_files(name, mapped, rows, sum_cm, capsys):
    status, out, _ = run(capsys, real_data() / "field-files" / name, *(["--map", mapped] if mapped else []))
    trees = list(csv.DictReader(io.StringIO(out)))
    assert (status, len(trees)) == (0, rows)
    assert sum(float(tree["dbh_cm"] or 0) for tree in trees) == pytest.approx(sum_cm, rel=1e-6)
    if name == "IF100.csv":
        assert "Maçaranduba" in out
        assert "height_m" not in out


@pytest.mark.parametrize(
    ("name", "named"),
    [("INVENTARIO FORESTAL DE 900 Has.csv", "N_CIENTIFICO, LC, HC"), ("dados_exemplo.csv", "DAP1, DAP2")],
)
def test_real_field_files_that_need_a_mapping(name, named, capsys):
    status, out, err = run(capsys, real_data() / "field-files" / name)
    assert (status, out) == (1, "")
    assert named in err
