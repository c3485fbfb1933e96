import pytest

import rodal
from tests.reports.made_up import write_portfolio


@pytest.fixture(scope="session")
def portfolio(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portfolio")
    write_portfolio(folder)
    return folder


@pytest.fixture(scope="session")
def warehouse(portfolio, tmp_path_factory):
    folder = tmp_path_factory.mktemp("warehouse")
    summary = rodal.run(portfolio, folder, direct=True, processes=1)
    assert summary.ok, summary.errors
    return folder
