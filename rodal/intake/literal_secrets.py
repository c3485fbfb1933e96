"""Finds and masks secrets typed into project.yaml itself, which is stored in the warehouse and exported."""

import re
from collections.abc import Iterator
from typing import Any

from rodal.core.findings import Finding
from rodal.core.language import Text
from rodal.intake.config import ProjectConfig
from rodal.intake.project_file import project_text, project_tree
from rodal.intake.sources.secrets import SECRET_NAME, is_reference, mask_spans, secret_spans
from rodal.intake.yaml_tree import Items, Keys, Node, Scalar, YamlError

_SECRET_LINE = re.compile(
    r"\b(?:password|passphrase|secret|token|key|authorization|\w{1,30}_(?:key|token|secret|password))[\"']? *[:=] *"
    r"(?P<value>\S.*)",
    re.IGNORECASE,
)
_ANCHOR_AND_TAG = re.compile(r"(?:[&!]\S+\s+)*")
_WARNING = Text(
    "{key} holds a password, key or signature in plain text. It is masked in the copy that Rodal keeps, but anyone "
    "who sees this file can read it. Replace it with ${{VARIABLE}} or ${{secret:block-name}}.",
    "{key} lleva una contraseña, clave o firma a la vista. Se oculta en la copia que guarda Rodal, pero quien vea "
    "este archivo puede leerla. Cámbiela por ${{VARIABLE}} o ${{secret:nombre-del-bloque}}.",
)


def literal_secret_findings(config: ProjectConfig, name: str = "project.yaml") -> list[Finding]:
    """Warn of each setting of a source in which a secret is written out."""
    keys = dict.fromkeys(
        f"sources.{table}.{key}"
        for table, sources in config.sources.items()
        for source in sources
        for key in ("path", "database", "storage_options")
        if _holds_secret(getattr(source, key))
    )
    return [Finding("warning", "literal_secret", _WARNING.format(key=key), name, column=key) for key in keys]


def without_secrets(content: bytes, config: ProjectConfig | None = None) -> bytes:
    """Mask each secret in project.yaml and return the text as UTF-8; with no secret, return the same bytes.

    Comments are searched too. For a file that failed to load pass no config, and every line is searched.
    """
    text = project_text(content)
    if config is not None and not any(word in text for word in ("://", "database", "storage_options")):
        return content
    spans = secret_spans(text)
    doubtful = [comment.span() for comment in re.finditer(r"(?<!\S)#.*", text)]
    try:
        spans += _secret_spans_in_tree(project_tree(content), text)
    except YamlError:
        config = None
    if config is None:
        doubtful = [(0, len(text))]
    for start, end in doubtful:
        spans += [line.span("value") for line in _SECRET_LINE.finditer(text, start, end) if _is_literal(line["value"])]
    return mask_spans(text, spans).encode() if spans else content


def _is_literal(value: object) -> bool:
    return value not in (None, "") and str(value).lower() not in ("true", "false") and not is_reference(str(value))


def _holds_secret(option: Any, name: str = "") -> bool:
    if isinstance(option, dict):
        return any(_holds_secret(value, str(key)) for key, value in option.items())
    if isinstance(option, list):
        return any(_holds_secret(value, name) for value in option)
    return _is_literal(option) if SECRET_NAME.search(name) else bool(secret_spans(str(option), one_url=True))


def _secret_spans_in_tree(node: Node, text: str, name: str = "", in_options: bool = False) -> Iterator[tuple[int, int]]:
    if isinstance(node, Keys):
        for key, (_, value) in node.entries.items():
            yield from _secret_spans_in_tree(value, text, key, in_options or key == "storage_options")
    elif isinstance(node, Items):
        for item in node.items:
            yield from _secret_spans_in_tree(item, text, name, in_options)
    elif in_options and SECRET_NAME.search(name):
        if not node.blank and _is_literal(node.text):
            yield _value_span(node, text)
    elif (in_options or name in ("path", "database")) and (spans := secret_spans(node.text, one_url=True)):
        offset = text.find(node.text, node.start, node.end)
        # A value with escapes or folded lines is not in the file letter for letter.
        yield from (
            [(offset + start, offset + end) for start, end in spans] if offset >= 0 else [_value_span(node, text)]
        )


def _value_span(node: Scalar, text: str) -> tuple[int, int]:
    """Find a value's start and end in the text, without its anchor, which aliases still need."""
    written = text[node.start : node.end].rstrip()
    return node.end - len(_ANCHOR_AND_TAG.sub("", text[node.start : node.end], 1)), node.start + len(written)
