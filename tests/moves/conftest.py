import pytest

from tests.support.programs import released_tree


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """The source tree of release 0.1.0."""
    return released_tree("e2e7ecd", tmp_path_factory.mktemp("release") / "tree")
