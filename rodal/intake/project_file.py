"""Loads project.yaml, however it was saved, and reports all of its problems at once."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from rodal.core.errors import InputError, RodalError
from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.core.names import nearest
from rodal.intake.config import ProjectConfig
from rodal.intake.model_errors import findings_of
from rodal.intake.readers.encodings import likeliest_code_page, marked_encoding
from rodal.intake.settings import MIB, MOST_PROJECT_FILE_BYTES, Limits
from rodal.intake.sources.secrets import mask_urls
from rodal.intake.yaml_tree import Keys, Scalar, YamlError, parse_tree, too_large
from rodal.intake.yaml_values import Values

_OWN_LIMIT = re.compile(r"project_file_bytes[\"']? *: *[\"']?(\d[\w. ]{0,30})")
_ID_LINE = re.compile(r"^id *:[ \t]*[\"']?([^\s\"'#{\[&*!|>][^\n\"'#]{0,99})", re.MULTILINE)


def read_project_file(path: Path) -> bytes:
    """Read project.yaml's bytes, stopping one byte past the highest limit that a project may set."""
    with path.open("rb") as file:
        return file.read(min(path.stat().st_size, MOST_PROJECT_FILE_BYTES) + 1)


def load_project_file(content: bytes, name: str, model_for: Callable[[str], type[ProjectConfig]]) -> ProjectConfig:
    """Validate project.yaml against its methodology's model. Raises one InputError with every problem."""
    values = Values()
    try:
        root = project_tree(content)
        model = _model(root, model_for)
        config = model.model_validate(values.of(root, model))
        if not values.problems:
            return config
        findings = []
    except YamlError as error:
        findings = [_finding(error, name)]
    except ValidationError as error:
        findings = list(findings_of(error, root, values, name))
    except RodalError as error:
        findings = [Finding("error", "invalid_setting", error.text, name)]
    findings += [_finding(problem, name) for problem in values.problems.values()]
    raise InputError(*sorted(dict.fromkeys(map(_masked, findings)), key=lambda finding: finding.row or 0))


def guess_project_id(content: bytes) -> str | None:
    """Find the id in a project.yaml that fails to load, so that its findings are filed under the right project."""
    try:
        _, value = project_tree(content).entries.get("id", (None, None))
    except YamlError:
        line = _ID_LINE.search(project_text(content[:MIB]))
        guess = line[1].strip() if line else ""
    else:
        guess = value.text if isinstance(value, Scalar) and not value.blank else ""
    return guess if 0 < len(guess) <= 100 and guess.isprintable() else None


def project_tree(content: bytes) -> Keys:
    """Parse project.yaml into a tree. Raises a YamlError if the file is too large, malformed or has no keys."""
    if len(content) > MOST_PROJECT_FILE_BYTES:
        raise too_large(MOST_PROJECT_FILE_BYTES)
    text = project_text(content)
    most_bytes = _most_bytes(text)
    if len(content) > most_bytes:
        raise too_large(most_bytes)
    root = parse_tree(text, most_bytes)
    if not isinstance(root, Keys):
        problem = Text(
            "The file has no keys. It needs id, methodology and start_date, each on a line as `key: value`.",
            "El archivo no tiene claves. Necesita id, methodology y start_date, cada una en una línea `clave: valor`.",
        )
        raise YamlError("yaml_syntax", problem, root.line if root else None)
    return root


def project_text(content: bytes) -> str:
    """Decode project.yaml, and normalise its line endings, no-break spaces and accents."""
    text = _decoded(content).replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " "))


def _decoded(content: bytes) -> str:
    if encoding := marked_encoding(content):
        return content.decode(encoding, "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-le" if content[0] else "utf-16-be", "replace")
    try:
        return content.decode()
    except UnicodeDecodeError:
        content = content.removeprefix(codecs.BOM_UTF8)
        return content.decode(likeliest_code_page(content), "replace")


def _most_bytes(text: str) -> int:
    """Find the size limit of project.yaml. The file itself may raise it, so this searches before parsing."""
    found = _OWN_LIMIT.search(text)
    if found and "#" not in text[text.rfind("\n", 0, found.start()) + 1 : found.start()]:
        try:
            return Limits.model_validate({"project_file_bytes": found[1].strip()}).project_file_bytes
        except ValidationError:
            pass  # reported with the file's other problems
    return MIB


def _model(root: Keys, model_for: Callable[[str], type[ProjectConfig]]) -> type[ProjectConfig]:
    key, value = root.entries.get("methodology", (None, None))
    if not isinstance(value, Scalar) or value.blank:
        problem = Text(
            "methodology is required: add a line such as `methodology: NAME`.",
            "Falta methodology: agregue una línea como `methodology: NOMBRE`.",
        )
        if key is None and (alike := nearest("methodology", list(root.entries)[:200], 1)):
            key = root.entries[alike[0]][0]
            problem += Text(" Is {key} meant for it?", " ¿Quiso decirlo con {key}?").format(key=key.text[:100])
        raise YamlError("missing_setting", problem, key.line if key else None, "methodology")
    try:
        return model_for(value.text)
    except RodalError as error:
        raise YamlError("unknown_methodology", error.text, value.line, "methodology") from None


def _finding(error: YamlError, name: str) -> Finding:
    return Finding("error", error.rule, error.problem, name, row=error.line, column=error.key)


def _masked(finding: Finding) -> Finding:
    problem = Text(mask_urls(finding.problem.en), mask_urls(finding.problem.es))
    return replace(finding, problem=problem, column=finding.column and mask_urls(finding.column))
