import pytest

import rodal
from tests.support.projects import CASES, assert_matches_expected


@pytest.mark.parametrize("name", ["arr-permanent", "arr-temporary", "wetland"])
def test_made_up_cases_match_a_second_implementation(name, tmp_path):
    assert rodal.run(CASES / "biocarbon" / name, tmp_path, direct=True).ok
    assert_matches_expected(tmp_path, CASES / "biocarbon" / name)
