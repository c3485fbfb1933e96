"""A run that release 0.1.0 stored has none of the safeguards' tables and columns."""

from pathlib import Path

from rodal.reports.workbook.summary import AGREES
from tests.reports.monitoring.reading import Report
from tests.reports.workbook.spreadsheets import values, verdict
from tests.support.projects import command, query

BACKUP = Path(__file__).parents[1] / "warehouse" / "format-1.zip"


def test_it_still_gives_its_report_workbook_and_explanation(tmp_path, capsys):
    def succeeds(*words):
        status, out, error = command(capsys, *words, "--warehouse", tmp_path / "warehouse")
        assert status == 0, error
        return out

    succeeds("restore", BACKUP)
    assert not query(tmp_path / "warehouse", "from contract_stocks")
    project, period = query(tmp_path / "warehouse", "select project_id, period from issuances")[0].values()
    assert "Mean: Σ plots / n" in succeeds("explain", project, period, "--contract", "C101")
    for words in ([], ["--period", period]):
        succeeds("report", project, *words, "--out", tmp_path)
        assert verdict(values(tmp_path / "workbook.xlsx")) == AGREES.en
        page = Report(tmp_path / "report.html")
        assert page.pdf_has("Edition of the rules 1")
        assert "plot_weights: equal" in page.text
        assert "Measured net" not in page.text
