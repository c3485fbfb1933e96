"""Each methodology's equations.py is what runs, and what its report shows."""

import re
from importlib import import_module
from pathlib import Path

import pytest

from rodal.carbon import shared_equations
from rodal.carbon.equation import Equation, stated_in
from rodal.methodologies import all_methodologies
from rodal.reports.monitoring.project import project_document
from rodal.reports.source import open_project
from rodal.warehouse.layout import Warehouse
from tests.support.projects import query

BUILT_IN = [each for each in all_methodologies() if type(each).__module__.startswith("rodal.")]
SHARED = {str(equation) for equation in stated_in(shared_equations)}


@pytest.mark.parametrize("methodology", BUILT_IN, ids=lambda methodology: methodology.name)
def test_every_equation_is_shared_or_used_and_none_is_stated_elsewhere(methodology):
    module = import_module(f"{type(methodology).__module__}.equations")
    own = Path(module.__file__)
    rest = "".join(path.read_text(encoding="utf-8") for path in own.parent.glob("*.py") if path != own)
    code = rest + own.read_text(encoding="utf-8")
    assert methodology.equations == stated_in(module) != ()
    stated = [name for name, each in vars(module).items() if isinstance(each, Equation) and str(each) not in SHARED]
    assert [name for name in stated if len(re.findall(rf"\b{name}\b", code)) < 2] == []
    assert re.findall(r"\bEquation\(|Working\.solved\(|\bWorking\(", rest) == []


def test_each_report_lists_its_methodologys_equations(example):
    projects = query(example / "warehouse", "select project_id from projects")
    assert len(projects) == len(BUILT_IN)
    for project in projects:
        with open_project(Warehouse.at(example / "warehouse"), project["project_id"]) as source:
            (section,) = (s for s in project_document(source, "es").sections if s.title == "Ecuaciones")
            assert [row[1] for row in section.blocks[-1].rows] == list(map(str, source.methodology.equations))


def test_a_term_names_its_published_equations(example):
    sources = "select distinct equation_sources from {} where project_id = 'guanacaste-iii' and term = '{}'"
    (baseline,) = query(example / "warehouse", sources.format("credit_terms", "baseline"))
    (fuel,) = query(example / "warehouse", sources.format("events", "emissions"))
    assert baseline["equation_sources"] == "FONAFIFO, eq. 5"
    assert re.findall(r"\d+", fuel["equation_sources"]) == ["15", "16", "17"]
