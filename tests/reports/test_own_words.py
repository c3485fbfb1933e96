"""What a user or a plug-in wrote comes out character for character; what Rodal wrote comes out in Spanish."""

import csv
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

import rodal
from rodal.accounting.parameters import described
from rodal.accounting.result_tables import STRATUM
from rodal.carbon.equation import Equation
from rodal.core.columns import Field, ResultSpec
from rodal.core.language import LANGUAGES, Text
from rodal.intake.settings import Settings
from rodal.methodologies import all_methodologies
from rodal.methodologies.base import Methodology
from rodal.reports.archive import export_project
from rodal.reports.explanation import Focus, explain_period
from rodal.reports.findings_workbook import write_findings_workbook
from rodal.reports.monitoring import write_portfolio, write_report
from rodal.reports.monitoring.formats import unit_text
from rodal.reports.monitoring.words import cited, equation_sources
from rodal.reports.source import open_project
from rodal.reports.workbook import write_workbook
from rodal.warehouse.layout import Warehouse
from tests.reports.made_up import each_row, variant
from tests.reports.monitoring.reading import Report
from tests.reports.workbook.spreadsheets import values
from tests.support.projects import query, read_rows, write_rows

CITATION = "Smith and Jones 2020, table 3, section 2, default of the measured plots"
LIKE_RODALS = "IPCC 2006, volume 4, table 2.5"
PROJECT, NAME = "Total", "net of the trees, section 2"
STRATA = {"replanted": "total", "flooded forest": "teak_north"}
SOURCES = ["other", "soil", "fuel", "open"]
ACTIVITY = {"activity_id": "key", "description": "monitoring", "effect": "result", "responsible": "project"}
ENGLISH = re.compile(r"\b(the|of|and|by|for|from|with|default|tables?|section|eq|annex|volume|draft|CDM)\b", re.I)


def in_language(language, en, es):
    return es if language == "es" else en


def column(rows, index):
    return {list(row.values())[index] for row in rows}


def cells(rows):
    return {cell for row in rows for cell in row}


def papers(source, folder, language):
    write_report(source, folder, language)
    write_workbook(source, folder / "book.xlsx", language)
    return Report(folder / "report.html"), values(folder / "book.xlsx")


@pytest.fixture(scope="module")
def typed(tmp_path_factory):
    """The warehouse of a project whose every name is a word that Rodal also uses."""
    root = tmp_path_factory.mktemp("typed")
    species = {
        "default": {"equation": "alvarez2012_moist", "wood_density": 0.6, "source": CITATION},
        "Attalea butyracea": {"equation": "hughes1999_palm", "source": LIKE_RODALS},
    }
    folder = variant(root / "portfolio", PROJECT, "wetland", species=species)
    (folder / "project.yaml").write_text((folder / "project.yaml").read_text("utf-8") + f"name: {NAME}\n", "utf-8")
    for path in folder.glob("*.csv"):
        each_row(path, lambda row: {"stratum": STRATA[row["stratum"]]} if row.get("stratum") else None)
    write_rows(folder / "other_emissions.csv", [{"date": "2022-03-01", "source": s, "tco2e": 1} for s in SOURCES])
    write_rows(folder / "activities.csv", [ACTIVITY])
    cover = {"zone": "project", "from_class": "wetland", "to_class": "shrubs", "area_ha": 1}
    write_rows(folder / "land_cover.csv", [cover])
    stem = {key: read_rows(folder / "trees.csv")[0][key] for key in ("campaign", "contract_id", "plot_id", "tree_id")}
    write_rows(folder / "exclusions.csv", [stem | {"reason": "burnt"}])
    variant(root / "portfolio", "second", "ihobe-no-till")
    summary = rodal.run(root / "portfolio", root / "warehouse", direct=True, processes=1)
    assert summary.ok, summary.errors
    return root / "warehouse"


@pytest.fixture(scope="module", params=LANGUAGES)
def language(request):
    return request.param


@pytest.fixture(scope="module")
def written(typed, language, tmp_path_factory):
    with open_project(Warehouse.at(typed), PROJECT) as source:
        return papers(source, tmp_path_factory.mktemp("papers"), language)


def test_a_users_citation_is_kept_even_if_rodal_has_the_same_one(written, language):
    report, sheets = written
    in_report = {name.removesuffix("\u00a0*"): source for name, *_, source in report.tables["parameters"][0]}
    in_workbook = {row[0]: row[-1] for row in sheets[in_language(language, "Parameters", "Parámetros")]}
    for sources in (in_report, in_workbook):
        assert sources["species.default.wood_density"] == CITATION
        assert sources["species.Attalea butyracea.equation"] == LIKE_RODALS
        assert sources["species.default.bef"] == in_language(language, "CDM AR-TOOL14", "MDL AR-TOOL14")
    assert report.pdf_has(CITATION)


def test_names_and_reasons_are_kept(written, language):
    report, sheets = written
    assert NAME in report.words
    assert report.pdf_has(NAME)
    assert column(report.table("stratum_stocks"), 1) == set(STRATA.values())
    assert "burnt" in report.table("exclusions")[0].values()
    assert set(STRATA.values()) <= cells(sheets[in_language(language, "Contracts", "Contratos")])
    assert f"{NAME} ({PROJECT})" in cells(sheets[in_language(language, "Summary", "Resumen")])


def test_a_source_of_emissions_that_a_user_named_is_not_taken_for_a_code(written, language):
    report, sheets = written
    wanted = {*SOURCES, in_language(language, "Fire", "Fuego")}
    assert column(report.table("events"), 3) == column(report.table("emissions")[:-1], 1) == wanted
    for sheet in in_language(language, ("Events", "Terms"), ("Hechos", "Términos")):
        assert wanted <= cells(sheets[sheet])


def test_explain_keeps_a_source_that_a_user_named(typed, language):
    (event, *_) = query(typed, "from events where formula = 'stated_tco2e'")
    with open_project(Warehouse.at(typed), PROJECT, event["period"]) as source:
        subjects = {step.as_row(language)[1] for step in explain_period(source, Focus())}
    assert set(SOURCES) <= subjects


def test_a_methodologys_table_translates_its_codes_and_not_a_users_words(written, language):
    report, _ = written
    assert list(report.table("activities")[0].values()) == list(ACTIVITY.values())
    zone = in_language(language, "Project", "Proyecto")
    assert list(report.table("cover_changes")[0].values())[:3] == [zone, "wetland", "shrubs"]


def test_a_project_called_total_is_not_the_portfolios_total(typed, language, tmp_path):
    with rodal.connect(typed) as connection:
        write_portfolio(connection, tmp_path, language, {PROJECT: "report.html"})
    assert (tmp_path / "portfolio.html").read_text("utf-8").count('<a href="report.html">Total</a>') == 1


def test_the_archives_readme_keeps_the_projects_name(typed, language, tmp_path):
    export_project(Warehouse.at(typed), PROJECT, tmp_path / "evidence.zip", language)
    with zipfile.ZipFile(tmp_path / "evidence.zip") as archive:
        (readme,) = (name for name in archive.namelist() if name.endswith(".txt"))
        assert f"{NAME} ({PROJECT})" in archive.read(readme).decode()


def test_the_findings_workbook_keeps_a_users_columns_and_values(language, tmp_path, monkeypatch):
    monkeypatch.setenv("RODAL_LANG", language)
    own = {"project_id": "net", "file": "trees", "sheet": "plots", "column": "area_ha", "value": CITATION}
    write_findings_workbook(tmp_path / "findings.xlsx", [own | {"severity": "warning"}])
    ((_, row),) = values(tmp_path / "findings.xlsx").values()
    assert {*own.values(), in_language(language, "warning", "aviso")} <= set(row)


class PlugIn(Methodology):
    title = Text("Hedges", "Setos")
    citation = "Smith and Jones"
    results = (
        ResultSpec(
            "surveys",
            "One row for each survey",
            (
                STRATUM,
                Field("class", "text", "The surveyor's class"),
                Field("net", "number", "Nets set", "trees per m2"),
                Field("acidity", "number", "Acidity", heading=Text("pH in Nicoya", "pH en Nicoya")),
            ),
            Text("Surveys", "Muestreos"),
            scatter=("class", "acidity", "net"),
        ),
    )
    equations = (Equation("net = 2 * nets", "Smith and Jones, eq. 1; CDM AR-TOOL14"),)
    examine = compute = None


def test_a_plug_ins_words_are_kept(typed, language, tmp_path):
    copy = shutil.copytree(typed, tmp_path / "warehouse")
    with duckdb.connect(copy / "warehouse.duckdb") as connection:
        connection.execute(
            f"""create table surveys as
                select '{PROJECT}' project_id, 'total' stratum, 'key' as class, 2.0::double net, 6.5::double acidity;
            update parameters set source = '{CITATION}', unit = 'holidays/yr' where name = 'buffer_pct';
            update checklist set condition_en = 'pH is over 5', condition_es = 'pH is over 5';
            update credit_terms set item = 'stock' where item = 'litter';
            update pool_changes set pool = 'stock' where pool = 'litter'"""
        )
    with open_project(Warehouse.at(copy), PROJECT) as source:
        report, sheets = papers(replace(source, methodology=PlugIn()), tmp_path, language)
    acidity, stratum = in_language(language, ("pH in Nicoya", "Stratum"), ("pH en Nicoya", "Estrato"))
    assert report.tables["surveys"][0][0] == [stratum, "class", "net trees per m2", acidity]
    assert report.table("surveys")[0]["class"] == "key"
    assert in_language(language, f"net against {acidity}", f"net frente a {acidity}") in report.text
    assert column(report.table("checklist"), 0) == {"pH is over 5"}
    assert {"stock", in_language(language, "Trees", "Árboles")} <= column(report.table("pool_changes"), 1)
    assert "stock" in cells(sheets[in_language(language, "Terms", "Términos")])
    assert PlugIn.citation in report.words
    assert column(report.table("equations"), 0) == {PlugIn.equations[0].source}
    for parameters in (report.tables["parameters"][0], sheets[in_language(language, "Parameters", "Parámetros")]):
        assert {CITATION, "holidays/yr"} <= cells(parameters)


@pytest.mark.parametrize(
    ("unit", "in_english", "in_spanish"),
    [
        ("m3/ha/yr", "m³/ha/yr", "m³/ha/año"),
        ("tCO2e/t", "tCO₂e/t", "tCO₂e/t"),
        ("trees/ha", "trees/ha", "árboles/ha"),
        *((unit, unit, unit) for unit in ("", "%", "man-days", "trees/plot", "item2", "kg CO2 per 5 years")),
    ],
)
def test_only_rodals_units_are_translated(unit, in_english, in_spanish):
    assert (unit_text(unit, "en"), unit_text(unit, "es")) == (in_english, in_spanish)


def _sources_of_settings(model):
    yield from (described(field, "source") for field in model.model_fields.values())
    for subclass in model.__subclasses__():
        if subclass.__module__.startswith("rodal."):
            yield from _sources_of_settings(subclass)


def test_every_source_of_rodals_own_has_its_spanish(warehouse):
    """One that fails here needs a line under `sources` in words.yaml."""
    sources = {methodology.citation for methodology in all_methodologies()}
    sources.update(_sources_of_settings(Settings))
    sources.update(row["source"] for row in query(warehouse, "select source from parameters where not overridden"))
    for path in Path(rodal.__file__).parent.rglob("*.csv"):
        sources.update(row.get("source", "") for row in csv.DictReader(path.read_text("utf-8").splitlines()))
    assert len(sources) > 50
    assert [source for source in sources if ENGLISH.search(cited(source).es)] == []
    of_equations = {equation.source for methodology in all_methodologies() for equation in methodology.equations}
    assert [source for source in of_equations if ENGLISH.search(equation_sources(source, True).es)] == []
