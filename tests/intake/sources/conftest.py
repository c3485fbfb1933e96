import traceback

import pytest

from rodal.core.errors import InputError
from rodal.intake.files import InputStore
from rodal.intake.settings import Limits, Source
from rodal.intake.sources import pull_table
from tests.support import servers


class Project:
    def __init__(self, root):
        self.folder, self.store = root / "project", InputStore(root / "store")
        self.folder.mkdir()

    def write(self, *names, content=None):
        for name in names:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(name.encode() if content is None else content)

    def pull(self, *entries, limits=None, secret_block=None, **entry):
        sources = [Source(**{"retry_wait_s": 0} | one) for one in (*entries, entry) if one]
        return pull_table(self.folder, "trees", sources, Limits(**limits or {}), self.store, secret_block)

    def names(self, *entries, **options):
        return [file.name for file in self.pull(*entries, **options)]

    def refusal(self, *entries, **options):
        """The one finding. `said` gets all that a log of the error could hold."""
        with pytest.raises(InputError) as caught:
            self.pull(*entries, **options)
        assert caught.value.__context__ is None
        (finding,) = caught.value.findings
        assert finding.severity == "error"
        assert finding.problem.en != finding.problem.es
        self.said = repr(finding) + "".join(traceback.format_exception_only(caught.value))
        return finding

    def stored(self):
        return [path for path in self.store.root.rglob("*") if path.is_file()]


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture
def web(project):
    with servers.http_server(project.folder) as server:
        yield server


@pytest.fixture(scope="package")
def postgres():
    with servers.postgres_server() as server:
        yield server


@pytest.fixture(scope="package")
def s3():
    with servers.s3_server() as server:
        yield server
