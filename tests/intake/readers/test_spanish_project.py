"""A made-up project, saved as a Spanish-speaking crew would save it, earns what its clean twin earns."""

import math
from datetime import date

import pytest

import rodal
from tests.intake.readers.helpers import as_csv, save_xlsx, spanish
from tests.support.projects import assert_matches_expected, copy_case, query, read_rows

HEADERS = {
    "campaign": "Campaña",
    "contract_id": "N.º de contrato",
    "plot_id": "Parcela",
    "tree_id": "Árbol",
    "species": "Especie",
    "dbh_cm": "Circunferencia\n(cm)",
    "height_m": "Altura total (m)",
    "status": "Estado",
    "date": "Fecha",
    "plot_area_m2": "Área (m²)",
    "planting_year": "Año de siembra",
    "area_ha": "Superficie (ha)",
    "end_date": "Fecha de fin",
    "fuel": "Combustible",
    "litres": "Litros",
    "vehicles": "Vehículos",
    "distance_km": "Distancia (km)",
    "litres_per_km": "Consumo (l/km)",
    "stratum": "Estrato",
    "year": "Año",
    "removed_pct": "Raleo (%)",
}
WORDS = {
    "Tectona grandis": "Teca",
    "Gmelina arborea": "MELINA",
    "alive": "Vivo",
    "dead": "Muerto",
    "missing": "Falla",
    "harvested": "Raleado",
    "diesel": "Diésel",
    "gasoline": "Súper",
}


def as_typed(name, text):
    if text and name.endswith("date"):
        return spanish(date.fromisoformat(text))
    if text and name == "dbh_cm":
        return spanish(float(text) * math.pi)
    return text.replace(".", ",") if text[:1].isdigit() else WORDS.get(text, text)


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_the_same_credits(suffix, tmp_path):
    clean, twin = (copy_case("ucc-permanent", tmp_path / name) for name in ("clean", "twin"))
    for path in list(twin.glob("*.csv")):
        records = read_rows(path)
        rows = [["Proyecto de reforestación"], ["Cuadrilla", "Norte"], [], [HEADERS[name] for name in records[0]]]
        rows += [[as_typed(name, text) for name, text in record.items()] for record in records]
        path.unlink()
        if suffix == ".xlsx":
            save_xlsx(path.with_suffix(suffix), Portada=[["Inventario"]], Datos=rows)
        else:
            path.write_bytes(as_csv(rows, ";", "\r\n").encode("cp1252"))
    credits = []
    for project in (clean, twin):
        warehouse = project.parent / "warehouse"
        assert not rodal.run(project, warehouse=warehouse, direct=True).blocked
        credits.append(query(warehouse, "select * exclude (run_id) from credits order by period, vintage"))
    assert credits[0]
    assert credits[1] == [pytest.approx(row) for row in credits[0]]
    assert_matches_expected(twin.parent / "warehouse", twin)
