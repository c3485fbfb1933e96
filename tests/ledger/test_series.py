"""A project whose periods run in two series: restoration by campaign, and conservation by year."""

import rodal
from tests.support.projects import command, configure, copy_case, edit_rows, query


def test_an_earlier_loss_in_the_other_series_is_posted_first(tmp_path, capsys):
    folder, warehouse = copy_case("wetland", tmp_path), tmp_path / "warehouse"
    edit_rows(folder / "cover_losses.csv", lambda rows: rows[0].update(area_ha="3"))
    configure(folder, parameters={"plot_weights": "equal"})  # beside so small a net, the weighting would hold it
    assert rodal.run(folder, warehouse, direct=True).ok

    def issue(period):
        return command(capsys, "issue", "wetland", period, "--accept-warnings", "--warehouse", warehouse)

    status, _, said = issue("2025")
    assert status == 1
    assert "issue conservation-2022 before 2025" in said
    assert issue("conservation-2022")[0] == 0
    assert issue("2025")[0] == 0
    balances = {row["account"]: row["quantity"] for row in query(warehouse, "from balances")}
    assert balances["deficit"] > 0
    assert balances["tradable"] == 0
