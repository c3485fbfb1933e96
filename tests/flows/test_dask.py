"""A real scheduler and two worker processes on loopback. The tests that end them come last."""

import shutil
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

import rodal
from rodal.core.errors import RodalError
from rodal.tasks.runners import batches, dask_options
from rodal.tasks.runners.shared_storage import SharedStorage
from tests.support.prefect_server import child, environment, eventually
from tests.support.programs import free_port
from tests.support.projects import CASES, command, configure, query
from tests.support.servers import s3_server

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def s3():
    with s3_server() as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_ENDPOINT_URL", server.endpoint)
        patch.setenv("AWS_ACCESS_KEY_ID", server.key)
        patch.setenv("AWS_SECRET_ACCESS_KEY", server.secret)
        patch.setenv("AWS_DEFAULT_REGION", "us-east-1")
        server.put("exchange", {"runs/other.txt": b"someone else's"})
        yield server


@pytest.fixture(scope="module")
def cluster(s3, tmp_path_factory):
    from distributed import Client

    folder, port = tmp_path_factory.mktemp("dask"), free_port()
    address = f"tcp://127.0.0.1:{port}"

    def start(name, arguments, **variables):
        settings = environment(folder, TMPDIR=folder, **variables)
        return child(["-m", *arguments, *LOOPBACK], folder / f"{name}.log", env=settings, cwd=folder)

    def worker(name, *arguments, **variables):
        plain = ["distributed.cli.dask_worker", address, "--no-nanny", "--nthreads", 1, "--name", name]
        return start(name, [*plain, *arguments], **variables)

    def expect_workers(count):
        with Client(address, timeout=300, set_as_default=False) as client:
            eventually(lambda: len(client.nthreads()) == count, f"{count} Dask workers")

    with ExitStack() as stack:
        scheduler = stack.enter_context(start("scheduler", ["distributed.cli.dask_scheduler", "--port", port]))
        dying = Path(__file__).with_name("dying_worker.py")
        workers = [stack.enter_context(worker(name, "--preload", dying)) for name in ("first", "second")]
        expect_workers(2)
        yield SimpleNamespace(
            address=address, folder=folder, scheduler=scheduler, workers=workers, worker=worker, expect=expect_workers
        )


@pytest.fixture(scope="module")
def portfolio(tmp_path_factory):
    folder = tmp_path_factory.mktemp("portfolio")
    for number, name in enumerate(["ucc-permanent", "ucc-temporary"] * 2):
        configure(shutil.copytree(CASES / "ucc" / name, folder / str(number)), id=f"project-{number}")
    (folder / "3" / "contracts.csv").unlink()  # so that one is blocked
    return folder


@pytest.fixture(scope="module")
def direct(portfolio, tmp_path_factory):
    warehouse = tmp_path_factory.mktemp("direct")
    rodal.run(portfolio, warehouse, direct=True)
    return contents(warehouse)


@pytest.fixture(autouse=True)
def _a_batch_for_each_project(monkeypatch):
    monkeypatch.setattr(batches, "BATCH_BYTES", 1)


def contents(warehouse):
    """Every result, in its stored order. A float's repr tells any two bit patterns apart."""
    tables = {folder.name for folder in (warehouse / "parquet").iterdir()} - {"runs", "warehouse_info"}
    assert {"credits", "findings", "tree_stocks"} <= tables
    with rodal.connect(warehouse) as results:
        return {name: repr(results.execute(f"select * not like '%run_id' from {name}").fetchall()) for name in tables}


def run(portfolio, warehouse, cluster, **options):
    return rodal.run(portfolio, warehouse, dask=cluster.address, reports=False, **options)


def test_workers_give_the_direct_results_to_the_bit(api, cluster, portfolio, direct, tmp_path):
    assert run(portfolio, tmp_path, cluster).blocked == ["project-3"]
    assert contents(tmp_path) == direct
    tasks = api.tasks(query(tmp_path, "from runs")[0]["flow_run_id"], last="summarise-run")
    assert sorted(task for task in tasks if "batch" in task[0]) == [(f"batch-{n:05}", "COMPLETED") for n in range(4)]


def test_inputs_and_results_pass_through_s3_and_leave_nothing(api, cluster, s3, portfolio, direct, tmp_path):
    import s3fs

    def progress(stage, done, total):
        files = s3fs.S3FileSystem(**s3.storage_options, use_listings_cache=False)
        listings.append(files.find("exchange"))

    listings = []
    run(portfolio, tmp_path, cluster, shared_storage="s3://exchange/runs", progress=progress)

    assert contents(tmp_path) == direct
    seen = {name for listing in listings for name in listing}
    assert any("/inputs/" in name for name in seen) and any(name.endswith(".parquet") for name in seen)
    assert listings[-1] == ["exchange/runs/other.txt"]


def test_a_missing_bucket_is_named(api, cluster, portfolio, tmp_path):
    with pytest.raises(RodalError, match="shared storage s3://absent could not be used"):
        run(portfolio, tmp_path, cluster, shared_storage="s3://absent")


def test_a_worker_with_other_code_is_refused(api, cluster, portfolio, tmp_path):
    other = tmp_path / "other" / "rodal"
    shutil.copytree(Path(rodal.__file__).parent, other)
    with (other / "carbon" / "units.py").open("a") as file:
        file.write("# changed\n")
    with cluster.worker("other", PYTHONPATH=other.parent):
        cluster.expect(3)
        with pytest.raises(RodalError, match="has other code"):
            run(portfolio, tmp_path / "warehouse", cluster)
    cluster.expect(2)
    assert not (tmp_path / "warehouse" / "warehouse.duckdb").exists()


def test_a_worker_killed_while_it_writes_changes_no_bit(api, cluster, portfolio, direct, tmp_path):
    (cluster.folder / "die").touch()
    run(portfolio, tmp_path / "warehouse", cluster, shared_storage=str(tmp_path / "shared"))

    assert [worker.poll() for worker in cluster.workers].count(-9) == 1
    assert contents(tmp_path / "warehouse") == direct
    assert not any((tmp_path / "shared").iterdir())


def test_losing_every_worker_ends_the_run(api, cluster, portfolio, tmp_path, monkeypatch):
    monkeypatch.setenv("RODAL_DASK_WAIT_S", "1")

    def progress(stage, done, total):
        if stage.en == "Validating and computing" and done:
            for worker in cluster.workers:
                worker.kill()

    with pytest.raises(RodalError, match="has had no worker for 1 s"):
        run(portfolio, tmp_path, cluster, progress=progress)
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_losing_the_scheduler_ends_the_run(api, cluster, portfolio, tmp_path, monkeypatch):
    def progress(stage, done, total):
        if stage.en == "Validating and computing" and done:
            cluster.scheduler.kill()

    monkeypatch.setenv("RODAL_DASK_WAIT_S", "300")
    with cluster.worker("last"), pytest.raises(RodalError, match="was lost"):
        run(portfolio, tmp_path, cluster, progress=progress)
    assert not (tmp_path / "warehouse.duckdb").exists()


def test_a_dead_scheduler_is_named(api, portfolio, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("rodal.tasks.runners.dask_runner._CONNECT_WAIT_S", 1)
    address = f"tcp://127.0.0.1:{free_port()}"
    status, _, told = command(capsys, "run", portfolio, "--warehouse", tmp_path, "--dask", address)
    assert status == 1 and f"No Dask scheduler answers at {address}" in told


def test_options_that_cannot_work_are_refused_at_once(portfolio, tmp_path, capsys, monkeypatch):
    words = ("run", portfolio, "--warehouse", tmp_path)
    assert command(capsys, *words, "--shared-storage", tmp_path)[0] == 2
    assert command(capsys, *words, "--dask", "local", "--shared-storage", "s3://")[0] == 2
    monkeypatch.setattr(dask_options, "find_spec", lambda name: None)
    status, _, told = command(capsys, *words, "--dask", "local")
    assert status == 1 and 'pip install ".[dask]"' in told


def test_a_file_altered_on_the_shared_storage_is_not_collected(tmp_path):
    (tmp_path / "worker").mkdir()
    (tmp_path / "worker" / "part.parquet").write_bytes(b"whole")
    storage = SharedStorage.for_run(str(tmp_path / "shared"), tmp_path / "run")
    delivery = storage.deliver(tmp_path / "worker")
    next((tmp_path / "shared").rglob("part.parquet")).write_bytes(b"who")
    with pytest.raises(RodalError, match="changed on its way"):
        storage.collect(delivery, tmp_path / "run")
