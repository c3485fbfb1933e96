import base64
import logging

import fsspec
import pytest

from tests.support import servers

TREES = b"tree_id,dbh_cm\n" + b"1,12.5\n" * 20_000


@pytest.fixture(autouse=True)
def trees(project):
    project.write("trees.csv", content=TREES)


def test_a_file_on_the_web_takes_one_request(project, web):
    (file,) = project.pull(path=f"{web.url}/trees.csv")
    assert (file.name, file.path.read_bytes()) == (f"{web.url}/trees.csv", TREES)
    assert web.requests == ["/trees.csv"]


@pytest.mark.parametrize("fault", [503, 429, "drop", "stall"])
def test_a_passing_fault_is_retried(project, web, fault):
    web.faults["/trees.csv"] = [fault, fault]
    (file,) = project.pull(path=f"{web.url}/trees.csv", timeout_s=0.5 if fault == "stall" else 60, retries=10)
    assert file.path.read_bytes() == TREES
    assert project.stored() == [file.path]


@pytest.mark.parametrize(("fault", "words"), [(503, "HTTP 503"), ("drop", "dropped"), ("stall", "raise timeout_s")])
def test_a_lasting_fault_is_reported_and_nothing_is_kept(project, web, fault, words):
    web.faults["/trees.csv"] = [fault] * 9
    finding = project.refusal(path=f"{web.url}/trees.csv", retries=2, timeout_s=0.3 if fault == "stall" else 60)
    assert finding.rule == "source_unavailable"
    assert words in finding.problem.en and "3 times" in finding.problem.en
    assert project.stored() == []


def test_the_wait_doubles(project, web, monkeypatch):
    waits = []
    monkeypatch.setattr("tenacity.nap.time", type("Clock", (), {"sleep": waits.append}))
    web.faults["/trees.csv"] = [503] * 3
    project.pull(path=f"{web.url}/trees.csv", retry_wait_s=1)
    assert waits == [1, 2, 4]


@pytest.mark.parametrize(
    ("status", "rule"), [(401, "source_login"), (403, "source_login"), (404, "missing_file"), (400, "source_failed")]
)
def test_a_refusal_is_not_retried(project, web, status, rule):
    web.faults["/trees.csv"] = [status]
    assert project.refusal(path=f"{web.url}/trees.csv").rule == rule
    assert len(web.requests) == 1


@pytest.mark.parametrize("path", ["field/", "field/**/*.csv"])
def test_a_folder_on_the_web(project, web, path):
    project.write("field/año 1#.csv", "field/b/2.CSV", "field/photo.jpg", "field/~$lock.csv")
    files = project.pull(path=f"{web.url}/{path}")
    assert [file.path.read_text() for file in files] == ["field/año 1#.csv", "field/b/2.CSV"]


def test_a_subfolder_that_cannot_be_listed_is_not_passed_over(project, web):
    project.write("field/a.csv", "field/b/b.csv")
    web.faults["/field/b/"] = [503] * 9
    assert project.refusal(path=f"{web.url}/field/").rule == "source_unavailable"


@pytest.mark.parametrize(
    ("content", "suffix"),
    [(TREES, "csv"), (b"PAR1...", "parquet"), (b"PK\x03\x04..", "xlsx")],
    ids=["csv", "parquet", "xlsx"],
)
def test_a_url_with_no_suffix_is_known_by_its_content(project, web, content, suffix):
    project.write("export", content=content)
    names = project.names({"path": f"{web.url}/export?id=1"}, {"path": f"{web.url}/export?id=2"})
    assert names == [f"{web.url}/export#trees.{suffix}", f"{web.url}/export#trees-2.{suffix}"]


def test_a_login_page_is_not_taken_for_a_table(project, web):
    project.write("trees.csv", content=b"\n<!DOCTYPE html><title>Sign in</title>")
    assert "web page" in project.refusal(path=f"{web.url}/trees.csv").problem.en


@pytest.mark.parametrize("faults", [[], ["no length"]])
def test_a_download_over_the_limit_is_refused(project, web, faults):
    web.faults["/trees.csv"] = list(faults)
    assert project.refusal(path=f"{web.url}/trees.csv", limits={"file_bytes": 1000}).rule == "size_limit"
    assert project.stored() == []


def test_a_store_that_cannot_be_written_is_no_fault_of_the_source(project, web):
    project.store.root.write_text("a file in the way")
    with pytest.raises(OSError):
        project.pull(path=f"{web.url}/trees.csv")


def test_logins_and_signatures_reach_the_server_and_nothing_else(project, web, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("WEB_PASSWORD", servers.PASSWORD)
    web.authorization = "Basic " + base64.b64encode(f"crew:{servers.PASSWORD}".encode()).decode()
    url = web.url.replace("://", "://crew:${WEB_PASSWORD}@") + "/trees.csv?X-Amz-Signature=made-up%2Fsig%3D"
    assert project.names(path=url) == [f"{web.url}/trees.csv"]
    assert web.requests == ["/trees.csv?X-Amz-Signature=made-up%2Fsig%3D"]
    for fault in (503, 404, 400, "drop"):
        web.faults["/trees.csv"] = [fault]
        project.refusal(path=url, retries=0)
        assert "made-up" not in project.said + caplog.text


def test_a_whole_url_may_be_the_secret(project, web):
    project.write("made-up-token/trees.csv")
    web.authorization = "Bearer 12345"
    blocks = {"link": f"{web.url}/made-up-token/trees.csv?sig=made-up", "token": "12345"}
    entry = {"path": "${secret:link}", "storage_options": {"headers": {"Authorization": "Bearer ${secret:token}"}}}
    assert project.names(entry, secret_block=blocks.get) == ["${secret:link}#trees.csv"]
    web.faults["/made-up-token/trees.csv"] = [404]
    assert project.refusal(entry, secret_block=blocks.get).file == "${secret:link}"
    assert "made-up" not in project.said


@pytest.mark.parametrize("reference", ["${RODAL_TEST_UNSET}", "${secret:no-server}"])
def test_a_secret_with_no_value_is_named(project, web, reference):
    finding = project.refusal(path=f"{web.url}/trees.csv?token={reference}")
    assert finding.rule == "missing_secret"
    assert reference.strip("${}").removeprefix("secret:") in finding.problem.en
    assert web.requests == []


@pytest.mark.parametrize("url", ["nonsense://a/b.csv", "http://", "http://[/a.csv"])
def test_a_malformed_url_is_refused(project, url):
    assert project.refusal(path=url, retries=0).rule == "source_failed"


def test_a_listing_of_over_a_thousand_objects(project, s3):
    keys = [f"2026/plot-{number:04}.csv" for number in range(1005)]
    s3.put("many", {key: key.encode() for key in [*keys, "2026/notes.pdf", "2025/old.csv"]})
    files = project.pull(path="s3://many/2026/plot-?00*", storage_options=s3.storage_options)
    keys = keys[:10] + keys[1000:]  # the last five are on the listing's second page
    assert [file.name for file in files] == [f"s3://many/{key}" for key in keys]
    assert [file.path.read_text() for file in files] == keys


def test_a_bucket_is_listed_afresh_each_time(project, s3):
    entry = {"path": "s3://growing/trees", "storage_options": s3.storage_options}
    s3.put("growing", {"trees/": b"", "trees/a.csv": b"a", "trees-old/b.csv": b"b"})
    assert project.names(entry) == ["s3://growing/trees/a.csv"]
    s3.put("growing", {"trees/a.csv": b"changed", "trees/2027/b.xlsx": b"b"})
    assert [file.path.read_bytes() for file in project.pull(entry)] == [b"b", b"changed"]


@pytest.mark.parametrize("path", ["s3://few/none.csv", "s3://few/*.xlsx", "s3://few/none/*.csv", "s3://none/a.csv"])
def test_what_a_bucket_lacks(project, s3, path):
    s3.put("few", {"a.csv": b"a"})
    assert project.refusal(path=path, storage_options=s3.storage_options).rule == "missing_file"


def test_a_download_from_a_bucket_outlasts_a_dropped_connection(project, s3):
    s3.put("dropping", {"trees.csv": TREES})
    with servers.dropping_proxy(s3.port, after_bytes=20_000, drops=2) as (port, _):
        entry = {"path": "s3://dropping/trees.csv", "storage_options": servers.S3(port).storage_options}
        assert project.refusal(entry | {"retries": 0}).rule == "source_unavailable"
        assert project.pull(entry)[0].path.read_bytes() == TREES


@pytest.mark.parametrize(
    ("fault", "rule", "requests"),
    [(403, "source_login", 1), (503, "source_unavailable", 2), ("stall", "source_unavailable", 2)],
)
def test_a_bucket_that_refuses_or_is_down(project, s3, web, caplog, fault, rule, requests):
    caplog.set_level(logging.DEBUG)
    web.faults["/bucket/trees.csv"] = [fault] * 9
    options = servers.S3(web.server_port).storage_options
    timeout_s = 1 if fault == "stall" else 60
    finding = project.refusal(path="s3://bucket/trees.csv", storage_options=options, retries=1, timeout_s=timeout_s)
    assert (finding.rule, len(web.requests)) == (rule, requests)
    assert "made-up" not in project.said + caplog.text


def test_a_missing_extra_is_named_with_its_command(project, monkeypatch):
    def no_s3fs(*_, **__):
        raise ImportError("Install s3fs to access S3")

    monkeypatch.setattr(fsspec.core, "url_to_fs", no_s3fs)
    assert "su extra s3" in project.refusal(path="s3://bucket/trees.csv").problem.es


def test_sftp(project, monkeypatch):
    project.write("field/a.csv", "field/b/c.csv")
    monkeypatch.setenv("SFTP_PASSWORD", servers.PASSWORD)
    with servers.sftp_server(project.folder) as (port, connections):
        login = f"sftp://crew:${{SFTP_PASSWORD}}@{servers.HOST}:{port}"
        assert project.names(path=f"{login}/field") == [
            f"sftp://{servers.HOST}:{port}/field/{name}" for name in ("a.csv", "b/c.csv")
        ]
        assert project.refusal(path=f"{login}/none.csv").rule == "missing_file"
        with servers.dropping_proxy(port, after_bytes=50_000, drops=1) as (proxy, tries):
            (file,) = project.pull(path=f"{login.replace(str(port), str(proxy))}/trees.csv")
        assert (file.path.read_bytes(), len(tries)) == (TREES, 2)
        before = len(connections)
        monkeypatch.setenv("SFTP_PASSWORD", "made-up and wrong")
        assert project.refusal(path=f"{login}/trees.csv").rule == "source_login"
        assert len(connections) == before + 1
        assert "made-up" not in project.said
