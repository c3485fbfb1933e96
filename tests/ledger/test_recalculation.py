import json
import math

import pytest

from rodal.tasks import compute
from rodal.warehouse.reading import connect_to_run
from tests.support.office import NO_CREDITS, PROJECT
from tests.support.projects import configure, copy_case, edit_rows

ISSUED = NO_CREDITS | {"tradable": 378, "buffer": 67, "retired": 100}


def test_files_saved_anew_in_another_folder_move_nothing(office):
    edit_rows(office.project / "trees.csv", lambda rows: rows[::-1])
    office.recalculate()
    (row,) = office.query("from recalculations")
    assert (row["difference_tco2e"], row["material"], row["causes"]) == (0, False, "")
    office.adjust()
    assert "Nothing changed" in office.told and office.balances() == ISSUED
    assert "same credits" in office("diff", 1, "latest")


def test_drift_is_explained_and_posted_once(office):
    office.set_wood_density(0.2)
    edit_rows(office.project / "trees.csv", lambda rows: rows[0].update(dbh_cm="12.3") or rows[-1].update(dbh_cm="20"))
    edit_rows(office.project / "fuel.csv", lambda rows: [*rows, rows[0]])
    printed = office.recalculate(status=3)
    (row,) = office.query("from recalculations")
    assert row["issued_net_tco2e"] == pytest.approx(545.413871) and row["material"] and row["needs_adjustment"]
    assert row["current_net_tco2e"] == pytest.approx(office.net("2023"))
    assert row["difference_tco2e"] == pytest.approx(office.net("2023") - 545.413871)
    for cause in (
        "Removals (removals_tco2e): from 649.13 to",
        "species.Gmelina arborea.wood_density went from 0.37 to 0.2",
        "trees.csv: 1 row(s) changed, 0 added, 0 removed",  # the last row belongs to a later period
        "trees.csv, row 2: dbh_cm went from 16.3 to 12.3",
        "fuel.csv, row 8: added",
    ):
        assert cause in row["causes"] and cause in printed
    assert "fila 2: dbh_cm pasó de 16.3 a 12.3" in row["causes_es"] and "code" not in row["causes"]
    differences = json.loads(office("diff", 1, 2, "--format", "json"))
    assert [d["period"] for d in differences] == ["2023", "2026"] and differences[0]["causes"] == row["causes"]

    assert office.balances() == ISSUED
    assert "`rodal adjust`" in office.issue("2026", status=1)
    assert "`rodal adjust`" in office.retire(1, "R-2", status=1)
    office.adjust()
    office.adjust()
    whole = math.floor(row["current_net_tco2e"])
    buffer = -(-whole * 122 // 1000)
    assert office.balances() == ISSUED | {"tradable": whole - buffer - 100, "buffer": buffer, "cancelled": 545 - whole}
    office.recalculate()
    assert office.query("select material from recalculations") == [{"material": False}]
    assert len(office.query("from history.recalculations")) == 2
    office("verify")
    with connect_to_run(office.warehouse, PROJECT, office.query("from issuances")[0]["first_run_id"]) as then:
        assert then.sql("select sum(net_tco2e) from credits where period = '2023'").fetchall() == [
            (pytest.approx(545.413871),)
        ]
        assert then.sql("select dbh_cm from tree_stocks where row = 2").fetchall() == [(16.3,)]


def test_the_threshold_is_the_projects_own_and_a_new_buffer_rate_is_adjusted(office):
    office.set_wood_density(0.36)
    office.recalculate()
    configure(office.project, parameters={"materiality_pct": 0.5})
    office.recalculate(status=3)
    office.set_wood_density(0.37)
    configure(office.project, parameters={"buffer_pct": 20})
    assert "buffer_pct went from 12.2 to 20" in office.recalculate()
    office.retire(1, "R-2", status=1)
    office.adjust()
    assert office.balances() == ISSUED | {"tradable": 336, "buffer": 109, "cancelled": 42}


def test_a_changed_unit_shows_as_rows_and_changed_code_is_named(office, monkeypatch):
    monkeypatch.setattr(compute, "code_sha256", lambda methodology: "f" * 64)
    configure(office.project, sources={"fuel": {"path": "fuel.csv", "units": {"litres": "gal"}}})
    printed = office.recalculate()
    assert "fuel.csv, row 2: litres went from 41.2 to 155.9" in printed and "code or factor tables changed" in printed


def test_a_renamed_period_is_cancelled_before_it_is_issued_again(office):
    office.edit_campaigns(lambda row: row | {"campaign": row["campaign"].replace("2023", "first")})
    assert "no longer calculated" in office.recalculate(status=3)
    assert office.query("select current_net_tco2e as net from recalculations") == [{"net": 0}]
    office.issue("first", status=1)
    office.adjust()
    assert office.balances() == NO_CREDITS | {"retired": 100, "cancelled": 445, "deficit": 100}
    office.issue("first")
    assert office.balances() == ISSUED | {"cancelled": 545}
    office("verify")


def test_a_period_that_as_of_leaves_out_has_not_vanished(office):
    office.run("--as-of", "2022-12-31")
    assert "without --as-of" in office.adjust(status=1)
    assert "without --as-of" in office.retire(1, "R-2", status=1)
    office.run("--as-of", "2024-01-01")
    office.adjust()
    office.retire(1, "R-2")
    assert office.balances() == ISSUED | {"tradable": 377, "retired": 101}


def test_the_first_issuance_fixes_the_cap_for_good(empty_office):
    office = empty_office
    project = copy_case("ifm-option-a", office.portfolio)
    office.run()
    cap = office.query("select value from fixed_values")
    period = office.query("select period from periods order by position")[0]["period"]
    office.issue(period, "--as-of", "2100-01-01", project=project.name)

    def grow_faster(rows):
        return [row | {"above_ground_t_ha": 1.5 * float(row["above_ground_t_ha"])} for row in rows]

    edit_rows(project / "growth.csv", grow_faster)
    office.run()
    assert cap and office.query("select value from fixed_values") == cap
    office("verify")
    office.warehouse = type(office.warehouse)(office.folder / "unissued")
    office.run()
    assert office.query("select value from fixed_values") != cap
