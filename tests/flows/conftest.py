import pytest

from tests.support.prefect_server import prefect_server
from tests.support.projects import copy_case, edit_rows


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    with prefect_server(tmp_path_factory.mktemp("prefect")) as api:
        yield api


@pytest.fixture
def api(server):
    """The shared server, which flows in this process then use."""
    from prefect.settings import temporary_settings

    with temporary_settings({"api.url": server.url}):
        yield server


@pytest.fixture
def half_blocked(tmp_path):
    """A portfolio in which ucc-temporary has a diameter that is no number, and looks like Markdown."""
    portfolio = tmp_path / "portfolio"
    copy_case("ucc-permanent", portfolio)
    trees = copy_case("ucc-temporary", portfolio) / "trees.csv"
    edit_rows(trees, lambda rows: rows[0].update(dbh_cm="**a**|<b>`c`"))
    return portfolio
