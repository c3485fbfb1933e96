import pytest

import rodal
from tests.support.programs import real_data
from tests.support.projects import CASES, assert_matches_expected


@pytest.mark.parametrize("name", ["ucc-permanent", "ucc-temporary"])
def test_made_up_cases_match_a_second_implementation(name, tmp_path):
    assert rodal.run(CASES / "ucc" / name, tmp_path, direct=True).ok
    assert_matches_expected(tmp_path, CASES / "ucc" / name)


@pytest.mark.parametrize("name", ["eucalyptus", "cauaxi"])
def test_real_inventories_match_their_expected_tables(name, tmp_path):
    assert rodal.run(real_data() / name, tmp_path, direct=True).ok
    assert_matches_expected(tmp_path, real_data() / name)
