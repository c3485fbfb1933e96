"""Parses YAML into a tree of texts with their lines. No value gets a type here, so `007` and `no` stay as written."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from rodal.core.language import Text

MOST_LEVELS = 40
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TEXT_TAGS = ("!", "tag:yaml.org,2002:str")
_TAGS = {None, *_TEXT_TAGS, *(f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null", "map", "seq"))}


@dataclass(slots=True, eq=False)
class Scalar:
    """One YAML value as text, with its line and its start and end offsets in the file's text."""

    line: int
    text: str
    quoted: bool
    start: int
    end: int

    @property
    def blank(self) -> bool:
        """Whether the value is YAML's null: empty, `~` or `null`, without quotes."""
        return not self.quoted and self.text in ("", "~", "null", "Null", "NULL")


@dataclass(slots=True, eq=False)
class Items:
    """A YAML list, and the line on which it starts."""

    line: int
    items: list["Node"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Keys:
    """A YAML mapping: under each key's text, the key's node and its value's."""

    line: int
    entries: dict[str, tuple[Scalar, "Node"]] = field(default_factory=dict)


Node = Scalar | Items | Keys


class YamlError(Exception):
    """A problem in project.yaml, with the rule, line and key that its finding will name."""

    def __init__(self, rule: str, problem: Text, line: int | None = None, key: str | None = None) -> None:
        super().__init__(rule, problem, line, key)
        self.rule, self.problem, self.line, self.key = rule, problem, line, key


def too_large(most_bytes: int) -> YamlError:
    """Build the error for a project.yaml that is over its size limit."""
    problem = Text(
        "The file is over its limit of {most:,} bytes, with aliases counted as expanded. "
        "Shorten it, or raise project_file_bytes under limits.",
        "El archivo supera su límite de {most} bytes, contando los alias expandidos. "
        "Acórtelo, o aumente project_file_bytes en limits.",
    )
    return YamlError("size_limit", problem.format(most=most_bytes))


def parse_tree(text: str, most_bytes: int) -> Node | None:
    """Parse the one YAML document in a text; None if it is empty. `most_bytes` caps it with aliases expanded."""
    try:
        return _Builder(text, most_bytes).document()
    except yaml.YAMLError as error:
        refusal = _explained(error, text)
    # Raised out here, since the parser's own error may quote a line that holds a password.
    raise refusal


class _Builder:
    """Builds the tree from the parser's events, within the limits on expanded size and depth."""

    def __init__(self, text: str, most_bytes: int) -> None:
        self.text = text
        self.events: Iterator[Any] = yaml.parse(text, _LOADER)
        self.most_bytes = most_bytes
        self.expanded_bytes = 0
        self.deepest = 0
        self.anchors: dict[str, tuple[Node, int, int]] = {}

    def document(self) -> Node | None:
        root = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if isinstance(node, Scalar) and node.blank:
                    continue
                if root is not None:
                    problem = Text(
                        "A second document starts here. Remove the --- above it.",
                        "Aquí empieza un segundo documento. Quite el --- de arriba.",
                    )
                    raise YamlError("yaml_syntax", problem, node.line)
                root = node
        return root

    def node(self, event: Any, level: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise YamlError("yaml_syntax", _STAR, line)
            node, size_bytes, levels = self.anchors[event.anchor]
            self.grow(size_bytes, level + levels, line)
            return node
        if event.tag not in _TAGS:
            problem = Text(
                "A value that starts with ! needs quotes.", "Un valor que empieza con ! debe ir entre comillas."
            )
            raise YamlError("yaml_syntax", problem, line)
        bytes_before, deepest_before, self.deepest = self.expanded_bytes, self.deepest, level
        self.grow(1, level, line)
        if isinstance(event, yaml.ScalarEvent):
            node = self.scalar(event, line)
            self.grow(len(node.text), level, line)
        else:
            children = []
            while not isinstance(child := next(self.events), yaml.CollectionEndEvent):
                children.append(self.node(child, level + 1))
            node = Items(line, children) if isinstance(event, yaml.SequenceStartEvent) else self.keys(children, line)
        if event.anchor:
            self.anchors[event.anchor] = node, self.expanded_bytes - bytes_before, self.deepest - level
        self.deepest = max(self.deepest, deepest_before)
        return node

    def grow(self, size_bytes: int, level: int, line: int) -> None:
        self.expanded_bytes += size_bytes
        self.deepest = max(self.deepest, level)
        if self.expanded_bytes > self.most_bytes:
            raise too_large(self.most_bytes)
        if level > MOST_LEVELS:
            problem = Text(
                "Keys and lists are nested over {most} levels deep. Check the brackets and the indentation.",
                "Hay más de {most} niveles de claves y listas. Revise los corchetes y la sangría.",
            )
            raise YamlError("yaml_syntax", problem.format(most=MOST_LEVELS), line)

    def scalar(self, event: Any, line: int) -> Scalar:
        text, quoted = event.value, bool(event.style) or event.tag in _TEXT_TAGS
        if any(character in text for character in "\0\a\b\f\v\x1b"):
            raise YamlError("yaml_syntax", _BACKSLASH, line)
        if not quoted and len(text) > 1 and text[0] + text[-1] in ("“”", "‘’"):  # as a word processor types quotes
            text, quoted = text[1:-1], True
        return Scalar(line, text, quoted, event.start_mark.index, event.end_mark.index)

    def keys(self, children: list[Node], line: int) -> Keys:
        own: dict[str, tuple[Scalar, Node]] = {}
        inherited: dict[str, tuple[Scalar, Node]] = {}
        previous: Node | None = None
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key, Scalar):
                raise YamlError("yaml_syntax", _BRACES, key.line)
            if isinstance(previous, Scalar) and self.cut_at_comma(previous, key, value):
                previous.text, previous.end = f"{previous.text},{key.text}", key.end
                continue
            previous = value
            if key.text == "<<" and not key.quoted:
                for parent in value.items if isinstance(value, Items) else [value]:
                    if not isinstance(parent, Keys):
                        problem = Text("<< takes an alias of keys.", "<< necesita un alias de claves.")
                        raise YamlError("yaml_syntax", problem, key.line)
                    inherited = parent.entries | inherited
            elif key.text in own:
                raise repeated_key(key, own[key.text][0])
            else:
                own[key.text] = key, value
        return Keys(line, inherited | own)

    def cut_at_comma(self, before: Scalar, key: Scalar, value: Node) -> bool:
        """Whether YAML took `{bef: 1,3}` for a value of 1 and a key named 3."""
        return (
            key.start == before.end + 1
            and self.text[before.end : key.start] == ","
            and not (before.quoted or key.quoted)
            and before.text[-1:].isdigit()
            and key.text[:1].isdigit()
            and isinstance(value, Scalar)
            and not (value.text or value.quoted)
        )


def repeated_key(key: Scalar, first: Scalar) -> YamlError:
    """Build the error for a key that is given twice in one mapping."""
    problem = Text(
        "{key} was already given in row {first}. Keep one of the two.",
        "{key} ya aparece en la fila {first}. Deje solo una de las dos.",
    )
    return YamlError("repeated_setting", problem.format(key=key.text[:100], first=first.line), key.line, key.text[:100])


_STAR = Text(
    "A value that starts with * needs quotes, as '*.csv', unless it names an anchor set above.",
    "Un valor que empieza con * debe ir entre comillas, como '*.csv', salvo que nombre un ancla definida antes.",
)
_BACKSLASH = Text(
    "Inside double quotes a backslash has a special meaning. Use single quotes, or write paths with /.",
    "Entre comillas dobles, la barra invertida tiene un sentido especial. Use comillas simples, o rutas con /.",
)
_BRACES = Text(
    "Check that brackets and braces close, and put quotes around a value that holds one, as '${NAME}'.",
    "Revise que cierren los corchetes y las llaves, y ponga entre comillas el valor que los lleve, como '${NOMBRE}'.",
)
_TAB = Text(
    "This line is indented with a tab. YAML allows only spaces: replace each tab with two.",
    "Esta línea tiene un tabulador en la sangría. YAML solo admite espacios: cambie cada tabulador por dos.",
)
_LAYOUT = Text(
    "Check this line and the one above: keys of one level start in the same column, a space follows each colon, "
    "and a value that holds a colon or starts with a sign needs quotes.",
    "Revise esta línea y la anterior: las claves de un nivel empiezan en la misma columna, tras los dos puntos va un "
    "espacio, y un valor que lleve dos puntos o empiece con un signo va entre comillas.",
)
_ADVICE_BY_WORD = {
    "escape": _BACKSLASH,
    "hexdecimal": _BACKSLASH,
    "quoted scalar": Text("A quote is opened and never closed.", "Hay comillas que se abren y no se cierran."),
    "alias": _STAR,
    "flow": _BRACES,
}


def _explained(error: yaml.YAMLError, text: str) -> YamlError:
    if isinstance(error, yaml.reader.ReaderError):
        problem = Text(
            "The file holds a character that is not text. Save it as plain text, in UTF-8.",
            "El archivo tiene un carácter que no es texto. Guárdelo como texto sin formato, en UTF-8.",
        )
        return YamlError("yaml_syntax", problem, text.encode()[: error.position].count(b"\n") + 1)
    line, advice = None, _LAYOUT
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark:
        said = f"{error.context} {error.problem}"
        opened_earlier = any(word in said for word in ("quoted scalar", "flow ", "simple key"))
        line = (error.context_mark if opened_earlier and error.context_mark else error.problem_mark).line + 1
        advice = next((advice for word, advice in _ADVICE_BY_WORD.items() if word in said), _LAYOUT)
        written = "".join(text.split("\n")[line - 1 : line])
        if "\t" in written.removesuffix(written.lstrip()):
            advice = _TAB
    return YamlError("yaml_syntax", Text("This is not valid YAML. ", "Esto no es YAML válido. ") + advice, line)
