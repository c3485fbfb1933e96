import atexit
import os
import shutil
import tempfile

import pytest
from hypothesis import HealthCheck, settings

import rodal
from rodal.core.host import turn_analytics_off
from rodal.core.language import set_language
from rodal.methodologies.scaffold import write_example

os.environ["RODAL_LANG"] = "en"
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
for name in ("RODAL_WAREHOUSE", "PREFECT_API_URL"):
    os.environ.pop(name, None)

# Prefect reads these once, when it is first imported.
turn_analytics_off()
os.environ["PREFECT_HOME"] = tempfile.mkdtemp(prefix="rodal-prefect-")
atexit.register(shutil.rmtree, os.environ["PREFECT_HOME"], ignore_errors=True)

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
pytest.register_assert_rewrite("tests.support")


@pytest.fixture(autouse=True)
def _language_of_the_locale():
    yield
    set_language(None)


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example portfolio and its warehouse. Tests only read them."""
    folder = tmp_path_factory.mktemp("example")
    write_example(folder / "portfolio")
    assert rodal.run(folder / "portfolio", folder / "warehouse", direct=True).ok
    return folder


def pytest_collection_modifyitems(items):
    """The files that start servers go first, so that neither test process is left with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("flows", "workbook"))
