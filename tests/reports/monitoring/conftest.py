import pytest

import rodal
from rodal.reports.monitoring import write_report
from rodal.reports.source import open_project
from rodal.warehouse.layout import Warehouse
from tests.reports.monitoring.reading import Report
from tests.support.programs import need
from tests.support.projects import copy_case

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def cases(tmp_path_factory):
    """A folder with a portfolio of one project for each methodology, and its warehouse."""
    folder = tmp_path_factory.mktemp("reports")
    for name in ("ucc-permanent", "ifm-option-b", "ihobe-holm-oak", "arr-temporary", "wetland"):
        copy_case(name, folder / "portfolio")
    assert rodal.run(folder / "portfolio", folder / "warehouse", direct=True).ok
    return folder


@pytest.fixture(scope="session")
def report_of(tmp_path_factory):
    def write(warehouse, project_id, language="en", period=None):
        folder = tmp_path_factory.mktemp("report")
        with open_project(Warehouse.at(warehouse), project_id, period) as source:
            write_report(source, folder, language)
        return Report(folder / "report.html")

    return write


@pytest.fixture(scope="module")  # Playwright runs an event loop, which other tests must not inherit.
def browser():
    from playwright.sync_api import sync_playwright

    chromium = need("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET)


@pytest.fixture
def visit(browser):
    """Open a file, and check that the browser complained of nothing and asked for nothing else."""
    page, trouble = browser.new_page(viewport={"width": 1000, "height": 800}), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))

    def open_file(path):
        page.goto(path.as_uri())
        assert not trouble
        return page

    yield open_file
    page.close()
