import os

import pytest

from tests.accounting.made_up import random_project, work_out

PROJECTS = int(os.environ.get("RODAL_RANDOM_PROJECTS", "40"))


@pytest.fixture(scope="session")
def random_results(tmp_path_factory):
    """Seeded projects, each with what Rodal made of it."""
    projects = [random_project(seed) for seed in range(PROJECTS)]
    return list(zip(projects, work_out(tmp_path_factory.mktemp("random"), *projects), strict=True))
