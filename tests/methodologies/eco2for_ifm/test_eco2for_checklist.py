"""The checklist, against sections 5 to 9 of the document."""

import pytest

from tests.methodologies.spain import changed_case, checklist, evaluated_together
from tests.methodologies.spain_pine import CUT_BASELINE, FIRST, OPTION_A, SCORES, SECOND, growth, remote, small, tables
from tests.support.projects import Evaluated, edit_rows

RELEASED = [
    "forest_in_spain",
    "tenure",
    "growth_models",
    "approved_plan",
    "native_species",
    "no_burning",
    "no_fertiliser",
    "no_displacement",
    "beyond_the_law",
    "not_fully_subsidised",
    "barrier",
]
DESCRIPTION = dict.fromkeys(("forest", "species", "allowable_cut", "rotation", "silviculture", "harvest_plan"), "x")
GRANTS = {"subsidies": [{"name": "regional", "amount_eur": 600}, {"name": "national", "amount_eur": 400}]}


def scores(*totals):
    return tables(biodiversity=SCORES + "".join(f"{year},structure,layers,{score}\n" for year, score in totals))


LINES = [
    ("baseline_description", "met", {"baseline_description": DESCRIPTION}),
    ("baseline_description", "open", {"baseline_description": DESCRIPTION | {"rotation": " "}}),
    ("subsidies", "open", {"investment_eur": 1000}),
    ("subsidies", "open", GRANTS),
    ("subsidies", "met", {"subsidies": []}),
    ("subsidies", "met", {"subsidies": [{"name": "not eligible", "amount_eur": 0}]}),
    ("subsidies", "met", GRANTS | {"investment_eur": 1001}),
    ("subsidies", "failed", GRANTS | {"investment_eur": 1000}),
    ("old_stand_unharmed", "open", {}),
    ("little_regeneration", "met", {"declarations": {"little_regeneration": True}}),
    ("planting_told_apart", "open", OPTION_A),
    ("planting_told_apart", None, {}),
    ("products_not_lower", "met", {}),
    ("products_not_lower", "failed", tables(growth=growth(baseline=CUT_BASELINE)) | {"pools": ["wood_products"]}),
    ("above_baseline", "met", {}),
    ("above_baseline", "failed", tables(growth=growth(((0, 40, ""), (30, 70, ""))))),
    ("scenarios_modelled", "met", {}),
    ("scenarios_modelled", "open", {"permanence_years": None}),
    ("scenarios_modelled", "failed", {"rotation_years": 31}),
    ("years_between_campaigns", "open", {}),
    ("years_between_campaigns", "met", tables(remote_stocks=remote(FIRST, SECOND))),
    ("years_between_campaigns", "failed", tables(remote_stocks=remote(FIRST, ("2035", 70, 0, "2035-01-01")))),
    ("biodiversity", "open", {}),
    ("biodiversity", "open", scores((2029, 2))),
    ("biodiversity", "open", scores((2025, 2), (2026, 2))),
    ("biodiversity", "met", scores((2025, 2), (2029, 2))),
    ("biodiversity", "failed", scores((2025, 2), (2029, 1))),
]


def test_each_line_follows_its_input(tmp_path):
    projects = evaluated_together([small(tmp_path, **keys) for *_, keys in LINES])
    found = [(item, checklist(project).get(item)) for (item, *_), project in zip(LINES, projects, strict=True)]
    assert found == [line[:2] for line in LINES]
    warned = [
        line[:2] for line, each in zip(LINES, projects, strict=True) if each.findings("subsidies_cover_investment")
    ]
    assert warned == [("subsidies", "failed")]


@pytest.mark.parametrize(
    ("option", "asked"), [("A", {"declarations.old_stand_unharmed", "declarations.little_regeneration"}), ("B", set())]
)
def test_only_option_a_asks_for_more_than_the_first_release_did(tmp_path, option, asked):
    declared = dict.fromkeys(RELEASED, True)
    project = Evaluated(small(tmp_path, declarations=declared, parameters={"inventory_option": option}))
    assert {finding.column for finding in project.findings("not_declared", "warning")} == asked


def test_a_denied_condition_is_refused_even_where_leaving_it_out_is_not_warned_of(tmp_path):
    project = Evaluated(small(tmp_path, declarations={"old_stand_unharmed": False}))
    assert [finding.rule for finding in project.findings(severity="error")] == ["condition_not_met"]


def test_each_measured_species_has_a_line_for_its_equation(tmp_path):
    evidence = {"pino albar": "Annex 3 of the plan", "Fagus silvatica": "misspelt"}
    folder = changed_case("ifm-option-b", tmp_path, equation_evidence=evidence)

    def add_a_beech(rows):
        for row in rows:
            row["species"] = "Pinus sylvestris"
        next(row for row in rows if row["height_m"])["species"] = "Fagus sylvatica"

    edit_rows(folder / "trees.csv", add_a_beech)
    project = Evaluated(folder)
    lines = {item: state for item, state in checklist(project).items() if item.startswith("equation.")}
    assert lines == {"equation.Pinus sylvestris": "met", "equation.Fagus sylvatica": "open"}
    (finding,) = project.findings("evidence_not_used", "warning")
    assert "mean Fagus sylvatica" in finding.message.en
