"""Names that almost match get a message that says so."""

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
