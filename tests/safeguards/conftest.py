import pytest

from tests.accounting.made_up import work_out


@pytest.fixture
def run(tmp_path):
    """Work out one made-up project, or several."""

    def worked_out(*projects):
        results = work_out(tmp_path, *projects)
        assert not any("internal_error" in result.rules for result in results), [r.outcome.fault for r in results]
        return results if len(results) > 1 else results[0]

    return worked_out
