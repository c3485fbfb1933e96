import random
import shutil

import pytest

from rodal.methodologies import find_methodology
from tests.methodologies.biocarbon import assert_formulas_give_their_values, write
from tests.support.projects import Evaluated, command, read_rows

HEADERS = {
    "campaign": "Campaña",
    "contract_id": "N.º de contrato",
    "plot_id": "Parcela",
    "tree_id": "Árbol",
    "species": "Especie",
    "planting_year": "Año de siembra",
    "stratum": "Estrato",
    "area_ha": "Área (ha)",
    "date": "Fecha",
    "year": "Año",
    "start_date": "Fecha de inicio",
    "plot_area_m2": "Área de la parcela (m²)",
    "dbh_cm": "DAP (cm)",
    "height_m": "Altura (m)",
    "status": "Estado",
    "subplot_m2": "Subparcela (m2)",
    "activity": "Actividad",
    "cover_at_start": "Cobertura inicial",
    "cover_5_years_before": "Cobertura cinco años antes",
    "wetland": "¿Humedal?",
    "organic_soil": "Suelo orgánico",
    "crown_cover_pct": "Cobertura de copa (%)",
    "kind": "Tipo de fuego",
    "fuel_t_ha": "Combustible (t/ha)",
    "vegetation": "Vegetación",
    "combustion_factor": "Factor de combustión",
    "exemption": "Exención",
    "animals": "Cabezas de ganado",
    "carrying_capacity": "Capacidad de carga",
    "tree_biomass_t_ha": "Biomasa arbórea (t/ha)",
    "shrub_biomass_t_ha": "Biomasa de arbustos (t/ha)",
    "planted_per_ha": "Árboles plantados por ha",
    "alive_per_ha": "Vivos (árboles/ha)",
    "quadrat_id": "Cuadrante",
    "pool": "Depósito",
    "area_m2": "Área (m²)",
    "fresh_kg": "Peso fresco total (kg)",
    "sample_fresh_g": "Peso fresco muestra (g)",
    "sample_dry_g": "Peso seco muestra (g)",
    "core_id": "Cajuela",
    "top_cm": "Desde (cm)",
    "bottom_cm": "Hasta (cm)",
    "carbon_pct": "COS (%)",
    "bulk_density_g_cm3": "DA (g/cm3)",
    "zone": "Zona",
    "from_class": "Cobertura inicial",
    "to_class": "Cobertura final",
    "activity_id": "ID",
    "description": "Actividad",
    "effect": "Efecto",
    "responsible": "Responsable",
    "schedule": "Cronograma",
    "indicator": "Indicador",
    "target": "Meta",
}
WORDS = {
    "start": "Inicio",
    "site_preparation": "Preparación del sitio",
    "wildfire": "Incendio",
    "tropical_forest": "bosque tropical",
    "grassland": "Pastizal",
    "existing_grazing_land": "Tierras de pastoreo existentes",
    "restoration": "Restauración",
    "conservation": "CONSERVACIÓN",
    "herb": "Herbáceas",
    "aquatic": "Macrófitas",
    "aquatic_roots": "Raíces acuáticas",
    "litter": "Hojarasca",
    "project": "Proyecto",
    "leakage_belt": "Área de fugas",
    "reference_region": "Región de referencia",
}
NOT_IN_THE_EXAMPLES = {("bcr-arr", "organic_soil_tests"), ("bcr-arr", "cover_changes")}
PLACES = ("file", "sheet", "row", "inputs")


def save_in_spanish(path):
    """As Excel saves it there, with the rows in another order."""
    rows = read_rows(path)
    random.Random(1).shuffle(rows)
    lines = [[HEADERS.get(name, name) for name in rows[0]]]
    lines += [[WORDS.get(cell, cell.replace(".", ",")) for cell in row.values()] for row in rows]
    path.write_text("".join(";".join(line) + "\r\n" for line in lines), encoding="cp1252", newline="")


def figures(result, table):
    return sorted(repr([value for name, value in row.items() if name not in PLACES]) for row in result.rows(table))


@pytest.mark.parametrize("name", ["bcr-arr", "bcr-wetlands"])
def test_the_example_has_no_findings_and_gives_the_same_bits_in_spanish(name, tmp_path):
    methodology = find_methodology(name)
    methodology.write_example(tmp_path / "as-written")
    (folder,) = (tmp_path / "as-written").iterdir()
    translated = shutil.copytree(folder, tmp_path / "translated" / folder.name)
    for path in translated.glob("*.csv"):
        save_in_spanish(path)
    plain, spanish = Evaluated(folder), Evaluated(translated)
    assert plain.findings() == spanish.findings() == []
    for table in (
        "credits",
        "pool_changes",
        "emissions",
        "projections",
        "checklist",
        *(r.name for r in methodology.results if (name, r.name) not in NOT_IN_THE_EXAMPLES),
    ):
        assert figures(plain, table) == figures(spanish, table) != [], table
    assert_formulas_give_their_values(plain)


def test_portuguese_headers_other_units_and_both_forms_of_matrix_are_read(wetland):
    write(
        wetland,
        fires="""Data;Tipo;Área queimada (m2);Combustível (kg/m2);Vegetação;Fator de combustão (%);Cenário
        25/08/2023;Incêndio;20000;1;Pastagem;77;Projeto""",
        other_emissions="Fecha;Fuente;Emisiones (tCO2e)\n25/08/2023;Metano;1,5",
        displacements="Fecha;Área (ha);Pérdida de carbono del suelo (tC/ha);¿Drena un humedal?\n25/08/2023;2;3;No",
        drivers="De motor;Sobre motor;Calificación\nQuemas;Diques;2\nDiques;Quemas;1",
        land_cover="t1/t2;Bosque;Pasto;Total\nBosque;90;10;100\nPasto;0;50;50",
    )
    with (wetland / "project.yaml").open("a", encoding="utf-8") as file:
        file.write("sources: {land_cover: {constants: {zone: project}}}\n")
    result = Evaluated(wetland)
    assert {row["source"]: row["tco2e"] for row in result.rows("events")} == pytest.approx(
        {"fire": 1.84877, "Metano": 1.5, "displacement": 22}
    )
    assert [(row["driver"], row["direct_influence"]) for row in result.rows("drivers")] == [
        ("Diques", 1),
        ("Quemas", 2),
    ]
    assert [row["area_ha"] for row in result.rows("cover_changes")] == [90, 10, 0, 50]


@pytest.mark.parametrize(("name", "language"), [("bcr-arr", "en"), ("bcr-wetlands", "es")])
def test_a_new_project_lacks_only_its_contracts_and_its_declarations(name, language, tmp_path, capsys):
    assert command(capsys, "init", tmp_path / "new", "--methodology", name, "--lang", language)[0] == 0
    assert {finding.rule for finding in Evaluated(tmp_path / "new").findings()} == {"no_contracts", "not_declared"}
