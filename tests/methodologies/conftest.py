import pytest

from tests.support.projects import copy_case

pytest.register_assert_rewrite("tests.methodologies.biocarbon")


@pytest.fixture
def arr(tmp_path):
    """Pine (30.6 ha, 2018) and acacia (36.1 ha, 2019), measured on 2022-03-26 and 2026-03-17."""
    return copy_case("arr-permanent", tmp_path)


@pytest.fixture
def wetland(tmp_path):
    """Flooded forest (25.9 ha, conserved) and replanted (20.6 ha, restored), measured in 2021 and 2025."""
    return copy_case("wetland", tmp_path)
