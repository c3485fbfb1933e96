import pytest

import rodal
from rodal.tasks.scaffold import write_example


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example portfolio and its warehouse. Tests only read them."""
    folder = tmp_path_factory.mktemp("example")
    write_example(folder / "portfolio")
    assert rodal.run(folder / "portfolio", folder / "warehouse", direct=True).ok
    return folder
