"""Reports as a project is issued, changed, broken and run again."""

import logging
import math
import shutil

import pytest

import rodal
from rodal.reports import monitoring
from tests.reports.monitoring.reading import Report, english
from tests.support.projects import CASES, command, copy_case, edit_rows, query, read_rows

PROJECT = "ucc-permanent"
NET_2023 = sum(
    float(row["net_tco2e"])
    for row in read_rows(CASES / "ucc" / PROJECT / "expected/credits.csv")
    if row["period"] == "2023"
)


class Site:
    def __init__(self, folder, capsys):
        self.portfolio, self.warehouse, self.out = folder / "portfolio", folder / "warehouse", folder / "out"
        self.project, self.capsys = copy_case(PROJECT, self.portfolio), capsys

    def run(self, **options):
        return rodal.run(self.portfolio, self.warehouse, direct=True, **options)

    def command(self, *words):
        return command(self.capsys, *words, "--warehouse", self.warehouse)

    def do(self, *words):
        status, _, error = self.command(*words)
        assert status == 0, error

    def report(self, *words):
        self.do("report", *words, "--out", self.out)
        return Report(self.out / ("report.html" if PROJECT in words else "portfolio.html"))

    def kept(self, project=PROJECT):
        return next(self.warehouse.glob(f"reports/{project}-*/report.html"), None)

    def drop_campaign(self, campaign):
        for table in ("trees", "plots"):
            edit_rows(self.project / f"{table}.csv", lambda rows: [row for row in rows if row["campaign"] != campaign])

    def scale_diameters(self, factor):
        edit_rows(
            self.project / "trees.csv",
            lambda rows: [row | {"dbh_cm": row["dbh_cm"] and float(row["dbh_cm"]) * factor} for row in rows],
        )


@pytest.fixture
def site(tmp_path, capsys):
    return Site(tmp_path, capsys)


def test_an_issued_period_shows_what_was_issued(site):
    site.drop_campaign("2029")  # Its loss would forbid a retirement.
    site.run()
    site.do("issue", PROJECT, "2023", "--accept-warnings", "--verifier", "A verifying body")
    site.do("retire", PROJECT, "100", "--beneficiary", "A buyer", "--reference", "R-1")
    before = site.report(PROJECT, "--period", "2023")
    assert not any("today's calculation" in notice for notice in before.notices)
    site.scale_diameters(0.9)
    site.run()
    (today,) = query(site.warehouse, "select net_tco2e from periods where period = '2023'")

    after = site.report(PROJECT, "--period", "2023")
    assert english(after.headline["Net"]) == pytest.approx(NET_2023, abs=0.0051)
    assert after.headline["Issued"] == str(math.floor(NET_2023))
    for table in ("credits", "stratum_stocks", "height_models", "input_files"):
        assert after.tables[table] == before.tables[table]
    warning = f"issued at a net of {NET_2023:.2f} tCO₂e; today's calculation gives {today['net_tco2e']:.2f}"
    assert warning in " ".join(after.notices)
    buffer = math.ceil(math.floor(NET_2023) * 0.122)
    assert f"{math.floor(NET_2023) - buffer} tradable and {buffer} in the buffer" in after.notices[0]
    assert "A verifying body" in after.text
    assert after.table("ledger")[-1]["Detail"] == "A buyer; R-1"

    whole = site.report(PROJECT)
    assert warning in " ".join(whole.notices)
    assert whole.table("periods")[0]["Net as issued tCO₂e"] == f"{NET_2023:.2f}"

    portfolio = site.report()
    (balance,) = portfolio.table("balances")
    assert (balance["Buffer"], balance["Retired"]) == (str(buffer), "100")
    assert balance["Cover %"] == f"{100 * buffer / (math.floor(NET_2023) - buffer):.1f}"
    assert portfolio.table("issuances")[0]["Difference tCO₂e"] == f"{today['net_tco2e'] - NET_2023:.2f}"

    site.do("adjust", PROJECT, "--reason", "Diameters corrected")
    adjusted = site.report(PROJECT, "--period", "2023")
    assert adjusted.headline["Net"] == f"{today['net_tco2e']:.2f}"
    assert f"at a net of {NET_2023:.2f} tCO₂e, and adjusted on" in adjusted.notices[0]
    assert "Diameters corrected" in adjusted.text


def test_a_period_that_vanished_says_that_its_credits_no_longer_stand(site):
    site.run()
    site.do("issue", PROJECT, "2023", "--accept-warnings")
    site.drop_campaign("2023")
    assert site.run().ok
    assert "today's calculation gives 0.00" in " ".join(site.report(PROJECT, "--period", "2023").notices)
    site.do("adjust", PROJECT, "--reason", "The campaign was withdrawn")
    page = site.report(PROJECT, "--period", "2023")
    assert "no longer stand" in page.notices[0]
    assert page.headline["Issued"] == "0"


def test_a_run_rewrites_only_the_reports_that_changed(site):
    other = copy_case("ihobe-no-till", site.portfolio)
    site.run()
    assert not (site.warehouse / "reports").exists()
    site.run(reports=True)
    assert {path.name for path in site.kept().parent.glob("[!.]*")} == {"report.html", "report.pdf", "workbook.xlsx"}

    def rewritten():
        before = {name: site.kept(name).stat().st_mtime_ns for name in (PROJECT, other.name)}
        site.run(reports=True)
        return {name for name, time in before.items() if site.kept(name).stat().st_mtime_ns != time}

    assert rewritten() == set()
    site.do("issue", PROJECT, "2023", "--accept-warnings")
    assert rewritten() == {PROJECT}
    site.scale_diameters(1000)
    assert rewritten() == {PROJECT}
    stale = Report(site.kept())
    assert stale.notices[0].startswith("This project is stale")
    assert "Thisprojectisstale" in stale.pdf_pages[0]
    blocking = Report(site.warehouse / "reports/portfolio.html").table("findings")
    assert {(row["Project"], row["Status"]) for row in blocking} == {(PROJECT, "Stale")}
    shutil.rmtree(other)
    assert rewritten() == {other.name}
    assert "no longer in its folder" in Report(site.kept(other.name)).notices[0]


def test_one_report_s_failure_stops_nothing_and_leaves_no_old_report(site, monkeypatch, caplog):
    copy_case("ihobe-no-till", site.portfolio)
    site.run(reports=True)
    write_report = monitoring.write_report

    def failing(source, *rest):
        if source.project_id == PROJECT:
            raise OSError("the disk is full")
        return write_report(source, *rest)

    monkeypatch.setattr(monitoring, "write_report", failing)
    with caplog.at_level(logging.WARNING, "rodal"):
        summary = site.run(reports=True, force=True)
    assert summary.ok
    assert f"The report of {PROJECT} could not be written: OSError: the disk is full" in caplog.text
    assert site.kept() is None
    assert summary.run_id in Report(site.kept("ihobe-no-till")).text
    assert f"{PROJECT}-" not in (site.warehouse / "reports/portfolio.html").read_text(encoding="utf-8")


def test_a_project_with_no_period_yet_has_a_report(site):
    assert site.command("run", site.portfolio, "--direct", "--as-of", "2021-01-01")[0] == 0
    page = site.report(PROJECT, "--lang", "es")
    assert "Aún no ha cerrado ningún periodo" in page.text
    assert "posteriores al 2021-01-01" in page.notices[0]
    assert page.table("projections")


def test_refusals_say_what_there_is(site):
    assert "There is no warehouse" in site.command("report", "--out", site.out)[2]
    broken = copy_case("ucc-temporary", site.portfolio)
    (broken / "contracts.csv").unlink()
    site.run()
    for words, status, message in [
        (["ucc-permanet"], 1, f"Did you mean {PROJECT}"),
        ([PROJECT, "--period", "2024"], 1, "It has: 2023, 2026, 2029"),
        (["ucc-temporary"], 1, "blocked by errors"),
        (["--period", "2023"], 2, "--period needs a project"),
    ]:
        found = site.command("report", *words, "--out", site.out)
        assert (found[0], message in found[2]) == (status, True), found
    assert not site.out.exists()
    site.out.write_text("a file")
    assert "could not be written" in site.command("report", PROJECT, "--out", site.out)[2]


def test_the_portfolio_page_has_totals_and_dates_due(cases, capsys, tmp_path, visit):
    assert command(capsys, "report", "--out", tmp_path, "--warehouse", cases / "warehouse")[0] == 0
    page = Report(tmp_path / "portfolio.html")
    (wanted,) = query(cases / "warehouse", "select sum(net_tco2e) net from credits")
    assert english(page.headline["Net"]) == pytest.approx(wanted["net"], abs=0.0051)
    assert page.headline["Projects"] == "5"
    # Last measured on 2029-03-23, and the methodology allows four years.
    due = {"Due by": "2033-03-23", "Project": PROJECT, "Task": "Measurement", "Of": "4 strata", "State": ""}
    assert due in page.table("dates_due")
    assert visit(page.path).locator("h1").inner_text() == "Portfolio"
