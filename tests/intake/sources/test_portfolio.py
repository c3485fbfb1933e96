import csv

import pyarrow.parquet as pq

import rodal
from tests.support import servers
from tests.support.projects import assert_matches_expected, configure, copy_case, query


def load_registry(postgres, path):
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    types = {"planting_year": "integer", "area_ha": "numeric", "start_date": "date", "end_date": "date"}
    columns = ", ".join(f"{name} {types.get(name, 'text')}" for name in header)
    values = ", ".join("(" + ", ".join(f"$${cell}$$" if cell else "NULL" for cell in row) + ")" for row in rows)
    postgres.execute(f"CREATE TABLE contracts ({columns}); INSERT INTO contracts VALUES {values}")
    path.unlink()


def everything_in(warehouse):
    """Each file's bytes, and the text of what is compressed."""
    for path in warehouse.rglob("*"):
        if path.is_file():
            yield path.read_bytes().decode(errors="replace")
        if path.is_file() and path.suffix == ".parquet":
            yield str(pq.ParquetFile(path).read().to_pydict())
    for table in ("findings", "input_files", "parameters", "projects", "runs"):
        yield str(query(warehouse, f"from {table}"))


def test_a_failed_pull_blocks_its_own_project_and_no_secret_is_kept(tmp_path, postgres, s3, monkeypatch, capfd):
    portfolio, warehouse = tmp_path / "portfolio", tmp_path / "warehouse"
    remote, on_the_web = copy_case("ucc-permanent", portfolio), copy_case("ucc-temporary", portfolio)
    locked_out = copy_case("ucc-temporary", tmp_path).rename(portfolio / "locked-out")

    monkeypatch.setenv("REGISTRY_PASSWORD", postgres.password)
    load_registry(postgres, remote / "contracts.csv")
    s3.put("inventories", {"2026/trees.csv": (remote / "trees.csv").read_bytes()})
    (remote / "trees.csv").unlink()
    registry = {"database": postgres.url("${REGISTRY_PASSWORD}"), "query": "SELECT * FROM contracts"}
    bucket = {"path": "s3://inventories/2026/", "storage_options": s3.storage_options}
    configure(remote, sources={"contracts": registry, "trees": bucket})
    configure(
        locked_out, id="locked-out", sources={"contracts": registry | {"database": postgres.url("made-up-wrong")}}
    )

    with servers.http_server(on_the_web) as web:
        configure(on_the_web, sources={"trees": {"path": f"{web.url}/trees.csv?sig=made-up-signature", "retries": 0}})
        first = rodal.run(portfolio, warehouse, direct=True)
        web.faults["/trees.csv"] = [503]
        second = rodal.run(portfolio, warehouse, direct=True)

    assert first.statuses == {"ucc-permanent": "current", "ucc-temporary": "current", "locked-out": "blocked"}
    assert second.statuses == first.statuses | {"ucc-temporary": "stale"}
    assert "ucc-permanent" not in second.recomputed
    assert "refused the login" in second.errors["locked-out"][0]
    assert "HTTP 503" in second.errors["ucc-temporary"][0]
    assert_matches_expected(warehouse, remote)
    assert_matches_expected(warehouse, on_the_web)

    kept = "".join([*everything_in(warehouse), *capfd.readouterr()])
    assert "${REGISTRY_PASSWORD}" in kept and "sig=REDACTED" in kept
    secrets = (postgres.password, "p%40ss", s3.key, s3.secret, "made-up-wrong", "made-up-signature")
    assert [secret for secret in secrets if secret in kept] == []
