import pytest

from tests.ledger.planted import Planted
from tests.support.office import Office, prepare_issued


@pytest.fixture(scope="session")
def issued_folder(tmp_path_factory):
    return prepare_issued(tmp_path_factory.mktemp("issued"))


@pytest.fixture
def office(tmp_path, capsys, issued_folder):
    return Office(tmp_path, capsys, like=issued_folder)


@pytest.fixture
def empty_office(tmp_path, capsys):
    return Office(tmp_path, capsys)


@pytest.fixture
def planted(monkeypatch):
    return Planted(monkeypatch)
