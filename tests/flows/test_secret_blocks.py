"""`${secret:block}` in a source, against a real Prefect server."""

import pytest
from prefect.blocks.system import Secret

import rodal
from tests.support import servers
from tests.support.projects import assert_matches_expected, configure, copy_case, query

TOKEN = "made-up-token-0451"


@pytest.mark.parametrize("direct", [False, True])
def test_a_block_gives_its_value_to_the_server_and_to_no_one_else(api, tmp_path, capfd, direct):
    Secret(value=TOKEN).save("inventory-token", overwrite=True)
    portfolio, warehouse = tmp_path / "portfolio", tmp_path / "warehouse"
    project, without_block = copy_case("ucc-temporary", portfolio), copy_case("ucc-permanent", portfolio)

    with servers.http_server(project) as web:
        web.authorization = f"Bearer {TOKEN}"
        for folder, block in ((project, "inventory-token"), (without_block, "never-saved")):
            options = {"headers": {"Authorization": f"Bearer ${{secret:{block}}}"}}
            configure(folder, sources={"trees": {"path": f"{web.url}/trees.csv", "storage_options": options}})
        summary = rodal.run(portfolio, warehouse, direct=direct, reports=False)

    assert_matches_expected(warehouse, project)
    assert summary.blocked == ["ucc-permanent"]
    (error,) = query(warehouse, "select rule, message from findings where severity = 'error'")
    assert error["rule"] == "missing_secret" and "never-saved" in error["message"]
    tables = [query(warehouse, f"from {table}") for table in ("findings", "input_files", "projects", "runs")]
    assert TOKEN not in str([tables, capfd.readouterr(), api.post("/logs/filter")])
    assert not [path for path in warehouse.rglob("*") if path.is_file() and TOKEN.encode() in path.read_bytes()]
