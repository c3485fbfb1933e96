"""Names and values that are almost right."""

import pytest

from tests.support.projects import Evaluated, copy_case, edit_rows


@pytest.mark.parametrize(
    ("case", "table", "name"),
    [
        ("ucc-temporary", "fuel", "combustible.csv"),
        ("ucc-temporary", "fuel", "Fuel (1).csv"),
        ("ucc-temporary", "thinnings", "thinning.csv"),
        ("arr-temporary", "fires", "Incendios 2024.csv"),
    ],
)
def test_a_misnamed_table_is_pointed_out(case, table, name, tmp_path):
    folder = copy_case(case, tmp_path)
    (folder / f"{table}.csv").rename(folder / name)
    (finding,) = Evaluated(folder).findings("file_not_read")
    assert (finding.file, finding.severity) == (name, "warning")
    assert f"rename it {table}.csv" in finding.message.en


def test_other_files_and_old_copies_are_ignored(tmp_path):
    folder = copy_case("ucc-temporary", tmp_path)
    for name in ("notes.txt", "fuel old.csv", "budget.xlsx", "~$exclusions.xlsx"):
        (folder / name).write_text("a,b\n")
    assert Evaluated(folder).findings("file_not_read") == []


@pytest.mark.parametrize("ids", [{"plot_id": "01"}, {"contract_id": "c-101"}])
def test_an_id_spelt_otherwise_than_in_plots_names_its_twin(ids, tmp_path):
    folder = copy_case("ucc-temporary", tmp_path)
    edit_rows(folder / "trees.csv", lambda rows: rows[0].update(ids))
    (finding,) = Evaluated(folder).findings("unknown_plot")
    assert "plots has 1 of C101 in 2023" in finding.message.en


@pytest.mark.parametrize("never", ["9999-12-31", "31/12/9999", "9999-12-31 00:00:00"])
def test_a_databases_last_day_means_that_a_contract_has_no_end(never, tmp_path):
    folder = copy_case("ucc-temporary", tmp_path)
    blank = Evaluated(folder).rows("credits")
    edit_rows(folder / "contracts.csv", lambda rows: rows[0].update(end_date=never))
    assert Evaluated(folder).rows("credits") == blank
