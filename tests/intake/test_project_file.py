import random
from datetime import date
from typing import Literal

import pytest
from pydantic import Field, field_validator

from rodal.core.errors import InputError, RodalError
from rodal.core.language import Text
from rodal.intake.config import ProjectConfig
from rodal.intake.literal_secrets import literal_secret_findings, without_secrets
from rodal.intake.project_file import guess_project_id, load_project_file, read_project_file
from rodal.intake.settings import Settings

HEAD = "id: 007\nmethodology: made-up\nstart_date: 2020-01-31\n"


class Species(Settings):
    wood_density: float | None = Field(None, le=1.4)
    bef: float = 1
    source: str = ""

    @field_validator("bef")
    @classmethod
    def _expands(cls, bef):
        if bef < 1:
            raise ValueError(Text("It would shrink the tree.", "Encogería el árbol."))
        return bef


class Config(ProjectConfig):
    plots: Literal["temporary", "permanent"] = "temporary"
    confidence_pct: Literal[90, 95] = 90
    trees: int = 0
    area_ha: float = 0
    native: bool | None = None
    baseline: float | Literal["none"] | Species = 0
    shares: tuple[float, ...] = ()
    pools: tuple[Literal["litter", "soil"], ...] = ()
    by_year: dict[int, float] = Field(default_factory=dict)
    species: dict[str, Species] = Field(default_factory=dict)


def model_for(methodology):
    if methodology != "made-up":
        raise RodalError(Text("No such methodology.", "No existe esa metodología."))
    return Config


def load(content):
    return load_project_file(content.encode() if isinstance(content, str) else content, "project.yaml", model_for)


def refusals(content):
    with pytest.raises(InputError) as caught:
        load(content)
    assert caught.value.__context__ is None
    return caught.value.findings


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac-roman"]
)
def test_any_way_of_saving(encoding, ending):
    content = (HEAD + "name: Cañas, Alegría y São João\n").replace("\n", ending).encode(encoding)
    assert load(content).name == "Cañas, Alegría y São João"
    assert guess_project_id(content) == "007"


@pytest.mark.parametrize(
    "written",
    [
        "01/02/2020",
        "1-2-2020",
        "1.2.2020",
        "20200201",
        "2020/2/1",
        "1 de febrero de 2020",
        "1º feb. 2020",
        "'2020-02-01'",
        "2020-02-01 00:00:00",
        "February 1, 2020",
    ],
)
def test_dates(written):
    assert load(HEAD.replace("2020-01-31", written)).start_date == date(2020, 2, 1)


@pytest.mark.parametrize("written", ["2020", "0", "1580515200", "2020-02-30", "12/31/2020", "1/2/20", "0202-01-01"])
def test_what_is_not_a_date(written):
    (finding,) = refusals(HEAD.replace("2020-01-31", written))
    assert (finding.row, finding.column, finding.value) == (3, "start_date", written)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        *((f"name: {text}", text) for text in ("no", "1.10", "1e3", "12:30", "0x1F", "2020-13-45", "1,5", "true")),
        ("name:\xa0“Río”", "Río"),
        ("native: sí", True),
        ("native: No", False),
        ("native: off", False),
        ("trees: 010", 10),
        ("trees: 1.200.000", 1_200_000),
        ("area_ha: 1e3", 1000),
        ("area_ha: 0,375", 0.375),
        ("area_ha: 1.234,5", 1234.5),
        ("area_ha: 1,234.5", 1234.5),
        ("area_ha: 1.200", 1.2),
        ("area_ha: '12,5'", 12.5),
        ("confidence_pct: 95", 95),
        ("plots: Permanent", "permanent"),
        ("baseline: 0,5", 0.5),
        ("baseline: none", "none"),
        ("pools: soil", ("soil",)),
        ("shares: [1,2,3]", (1, 2, 3)),
        ("by_year: {2020: 1,5, 2021: -2,25}", {2020: 1.5, 2021: -2.25}),
        ("species: {Teca: {wood_density: 0,55, bef: 1,3}}", {"Teca": Species(wood_density=0.55, bef=1.3)}),
        ("species:\n  Teca:\n", {"Teca": Species()}),
        ("species:\n  # none yet\n", {}),
        (
            "species: {a: &a {bef: 2, source: x}, b: {<<: *a, bef: 3}}",
            {"a": Species(bef=2, source="x"), "b": Species(bef=3, source="x")},
        ),
    ],
)
def test_a_value_takes_the_type_of_its_place(line, value):
    assert getattr(load(HEAD + line), line.split(":")[0]) == value


def test_words_in_sources_stay_words():
    entry = "{values: {status: {N: alive, no: dead, on: alive, 01: dead, null: missing}}, constants: {campaign: 2026}}"
    config = load(f"{HEAD}sources:\n  trees: {entry}\n  plots: [a.csv, {{path: b.csv, separator: tab}}]")
    (trees,) = config.sources["trees"]
    assert list(trees.values["status"]) == ["N", "no", "on", "01", "null"]
    assert trees.constants == {"campaign": "2026"}
    assert [(source.path, source.separator) for source in config.sources["plots"]] == [("a.csv", None), ("b.csv", "\t")]
    assert config.model_fields_set == {"id", "methodology", "start_date", "sources"}


@pytest.mark.parametrize(
    ("lines", "row", "column", "words"),
    [
        ("species:\n  Teca:\n    wood_densty: 1", 6, "species.Teca.wood_densty", "Did you mean wood_density"),
        ("sources:\n  trees:\n  - path: a\n  - shet: a", 7, "sources.trees.2.shet", "Did you mean sheet"),
        ("species: {Teca: {source: Pérez, 2019}}", 4, "species.Teca.2019", "needs quotes"),
        ("species: {Teca: {wood_density: 550}}", 4, "species.Teca.wood_density", "is 550. It must be at most 1.4"),
        ("species: {Teca: {bef: 0.5}}", 4, "species.Teca.bef", "shrink"),
        ("species: [Teca]", 4, "species", "must hold keys"),
        ("plots: permanente", 4, "plots", "Did you mean permanent?"),
        ("area_ha: 1,200", 4, "area_ha", "two ways"),
        ("trees: 1.000", 4, "trees", "two ways"),
        ("shares: [0,5, 0,5]", 4, "shares", "decimal mark"),
        ("area_ha: yes", 4, "area_ha", "must be a number"),
        ("area_ha: nan", 4, "area_ha", "must be a number"),
        ("area_ha: 1e999", 4, "area_ha", "must be a number"),
        ("id: 8", 4, "id", "already given in row 1"),
        ("by_year: {2020: 1, 02020: 2}", 4, "02020", "already given"),
        ("sources: {trees: {path: a, database: b, query: c}}", 4, "sources.trees", "not both"),
        ("sources: {trees: {encoding: hex}}", 4, "sources.trees.encoding", "No encoding"),
        ("species:\n\tTeca: {}", 5, None, "tab"),
        ("sources:\n  trees:\n    path: *.csv", 6, None, "starts with *"),
        ('sources:\n  trees:\n    path: "C:\\data\\x.csv"', 6, None, "backslash"),
        ("name: 'Río\nplots: permanent", 4, None, "never closed"),
        ("name: Río: norte", 4, None, "holds a colon"),
        ("name: \x01", 4, None, "not text"),
        ("name: !!python/name:len", 4, None, "starts with !"),
        ("name: &a [*a]", 4, None, "anchor"),
        ("---\nid: 8", 5, None, "second document"),
        pytest.param("name: " + "[" * 99 + "]" * 99, 4, None, "nested", id="deep"),
        pytest.param("name: " + "[" * 500_000, 4, None, "brackets", id="endless"),
    ],
)
def test_a_refusal_names_the_line_the_key_and_the_cause(lines, row, column, words):
    (finding,) = refusals(HEAD + lines)
    assert (finding.file, finding.row, finding.column) == ("project.yaml", row, column)
    assert words in finding.problem.en
    assert finding.problem.es != finding.problem.en


def test_every_problem_comes_at_once():
    findings = refusals("methodology: made-up\nid:\ntrees: many\nnme: x\narea_ha: 1,200")
    assert [(finding.row, finding.column, finding.rule) for finding in findings] == [
        (None, "start_date", "missing_setting"),
        (2, "id", "missing_setting"),
        (3, "trees", "invalid_setting"),
        (4, "nme", "unknown_setting"),
        (5, "area_ha", "invalid_setting"),
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [("", "no keys"), ("- a", "no keys"), ("metodología: x", "Is metodología meant"), ("methodology: x", "No such")],
)
def test_a_file_with_no_methodology(content, words):
    assert words in refusals(content)[0].problem.en


def test_the_size_limit_counts_aliases_and_can_be_raised(tmp_path):
    doubling = "a0: &a0 []\n" + "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(20))
    long = "#" + "x" * 2**20 + "\n"
    for lines in (doubling, long, long + "# limits: {project_file_bytes: 2 MiB}"):
        assert "project_file_bytes" in refusals(HEAD + lines)[0].problem.en
    assert load(HEAD + long + "limits: {project_file_bytes: 2 MiB}").id == "007"
    with (tmp_path / "project.yaml").open("wb") as file:
        file.truncate(2**33)
    assert refusals(read_project_file(tmp_path / "project.yaml"))[0].rule == "size_limit"


@pytest.mark.parametrize(("content", "guess"), [("id: a b # c\n\tx: [", "a b"), ("{id: 007}", "007"), ("id: [", None)])
def test_the_id_of_a_file_that_fails(content, guess):
    assert guess_project_id(content.encode()) == guess


@pytest.mark.parametrize(
    "entry",
    [
        "{database: 'postgresql://trees:hush@db/trees', query: SELECT 1}",
        "{database: 'postgresql://me@cloud:1/hush hush''s@db/trees', query: SELECT 1}",
        "{database: 'postgresql://db/trees?password=hush', query: SELECT 1}",
        '{database: "postgresql://me:\\x68ush@db/trees", query: SELECT 1}',
        "'https://hush@host/a.csv'",
        "'https://host:8080/a@b.csv?X-Amz-Credential=hush&X-Amz-Signature=hush%2F&id=1'",
        "{path: 's3://b/a.csv', storage_options: {key: &k hush, secret: *k, anon: false}}",
        "{path: 'https://host/a.csv', storage_options: {headers: {Authorization: Bearer hush}}}",
        "\n    path: sftp://h/a.csv\n    storage_options:\n      passphrase: |\n       hush\n    retries: 1",
        "{database: 'host=db password=hush,hush', query: SELECT 1}",
    ],
)
def test_a_secret_written_out_is_warned_of_and_masked(entry):
    content = f"{HEAD}name: Ñ 🌳\nsources:\n  trees: {entry}\n# was: ftp://me:hush@host, password: hush\n".encode(
        "utf-16"
    )
    config = load(content)
    (warning,) = literal_secret_findings(config)
    masked = without_secrets(content, config)
    assert warning.severity == "warning"
    assert "ush" not in masked.decode() + repr(warning)
    again = load(masked)
    assert (again.name, again.sources.keys()) == (config.name, config.sources.keys())
    assert literal_secret_findings(again) == []
    assert without_secrets(masked, again) == masked


def test_a_file_that_does_not_load_is_masked_too():
    assert b"hush" not in without_secrets(b"\t- {secret: hush\npath: ftp://me:hush@host/a.csv")


def test_references_are_not_secrets():
    entries = (
        "  trees: {database: 'postgresql://me:${secret:registry}@db:5432/trees', query: SELECT 1}\n"
        "  plots: {path: 'https://host/a.csv?id=1&token=${T}', storage_options: {key: '${KEY}'}}\n"
    )
    content = f"{HEAD}name: Cañas\nsources:\n{entries}".encode("cp1252")
    assert literal_secret_findings(load(content)) == []
    assert without_secrets(content, load(content)) == content


@pytest.mark.parametrize(
    "entry",
    [
        "{databse: 'postgresql://me:hush@db/x'}",
        "{database:postgresql://me:hush@db/x}",
        "{database: ['postgresql://me:hush@db/x']}",
        "{storage_options: hush}",
        "{database: 'postgresql://me:hush@db/x}",
    ],
)
def test_a_refusal_repeats_no_secret(entry):
    assert "hush" not in repr(refusals(f"{HEAD}sources:\n  trees: {entry}"))


def test_a_seeded_fuzz_gives_only_clear_refusals():
    seed = HEAD + (
        "native: sí\nshares: [0.5, 0.5]\nby_year: {2020: 1,5}\nlimits: {file_bytes: 1 GiB}\nbaseline: {bef: 2}\n"
        "species:\n  Teca: &a {wood_density: 0.5}\n  Melina:\n    <<: *a\nsources:\n  trees:\n"
        "  - path: https://me:pw@host/a.csv?sig=1\n    encoding: cp1252\n    storage_options: {port: 22, key: k}\n"
    )
    pieces = [
        *"\t\n\r\0 :-,[]{}&*!|>'\"%@#?~\\\x85\u2028²٣",
        "*a",
        "<<: ",
        "---\n",
        "!!binary ",
        "9" * 5000,
        "\\ud800",
        "? ",
    ]
    chance, loaded = random.Random(1), 0
    for _ in range(2000):
        content = bytearray(seed.encode(chance.choice(["utf-8"] * 8 + ["utf-16", "cp1252"])))
        for _ in range(chance.randint(1, 3)):
            start, other = chance.randrange(len(content)), chance.randrange(len(content))
            options = [chance.choice(pieces).encode(), chance.randbytes(1), content[other : other + 20], b""]
            content[start : start + chance.choice([0, 1, 5])] = chance.choice(options)
        content = bytes(content)
        guess_project_id(content)
        try:
            config = load(content)
        except InputError as error:
            assert error.findings and all(finding.problem.en != finding.problem.es for finding in error.findings)
            without_secrets(content)
        else:
            loaded += 1
            assert load(without_secrets(content, config)).id == config.id
    assert 50 < loaded < 1950
