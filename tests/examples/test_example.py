import shutil

import pytest

from rodal.methodologies.scaffold import write_example
from tests.support.projects import command, query

METHODOLOGIES = ["bcr-arr", "bcr-wetlands", "eco2for-ifm", "fonafifo-ucc", "ihobe-ex-ante"]


def test_guanacaste_has_its_published_contracts_and_strata(example):
    strata = query(
        example / "warehouse",
        "select stratum, sum(area_ha) as ha, count(*) as n from contracts "
        "where project_id = 'guanacaste-iii' group by all",
    )
    assert sum(row["n"] for row in strata) == 36
    assert {row["stratum"]: row["ha"] for row in strata} == pytest.approx(
        {
            "Tectona grandis 2020": 119.3,
            "Tectona grandis 2022": 312,
            "Gmelina arborea 2020": 7.5,
            "Gmelina arborea 2022": 30.4,
        }
    )


def test_the_example_says_that_it_is_made_up_and_is_always_the_same(example, tmp_path):
    for project in write_example(tmp_path):
        assert "made up" in (project / "project.yaml").read_text(encoding="utf-8")
        for file in project.iterdir():
            assert file.read_bytes() == (example / "portfolio" / project.name / file.name).read_bytes()


def test_one_run_covers_every_methodology_and_each_issues(example, tmp_path, capsys):
    warehouse = shutil.copytree(example / "warehouse", tmp_path / "warehouse")
    assert sorted(row["methodology"] for row in query(warehouse, "from projects")) == METHODOLOGIES
    for period in query(warehouse, "from periods order by project_id, position"):
        words = ("issue", period["project_id"], period["period"], "--accept-warnings", "--warehouse", warehouse)
        status, _, said = command(capsys, *words)
        assert status == 0, said
    expected = query(
        warehouse, "select project_id, sum(floor(net_tco2e)) as whole from periods group by all order by all"
    )
    issued = query(warehouse, "select project_id, sum(quantity) as whole from balances group by all order by all")
    assert issued == expected
    assert command(capsys, "verify", "--warehouse", warehouse)[0] == 0


def test_every_table_and_column_has_a_comment(example):
    for catalogue in ("duckdb_tables()", "duckdb_columns()"):
        rows = query(example / "warehouse", f"from {catalogue} where database_name = 'warehouse' and not internal")
        assert rows
        assert [row for row in rows if not row["comment"]] == []


def test_every_parameter_has_a_source(example):
    rows = query(example / "warehouse", "from parameters")
    assert [row for row in rows if not row["source"] or row["value"] is None] == []
    buffer = next(r for r in rows if (r["project_id"], r["name"]) == ("guanacaste-iii", "buffer_pct"))
    assert (buffer["number"], buffer["unit"], buffer["overridden"]) == (12.2, "%", False)
