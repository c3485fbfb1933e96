"""The public names of a source tree. `python -m tests.moves.released TREE` prints a release's list."""

import ast
import sys
from pathlib import Path

AT_THE_TOP = ("flows", "tasks", "expectations", "warehouse")


def modules_in(tree):
    """Each module's parsed source, by the name under which it is installed."""
    for top in ("rodal", *AT_THE_TOP):
        for path in sorted((Path(tree) / top).rglob("*.py")):
            parts = path.relative_to(tree).with_suffix("").parts
            name = ".".join(parts if top == "rodal" else ("rodal", *parts)).removesuffix(".__init__")
            if path.name != "__main__.py":
                yield name, ast.parse(path.read_text(encoding="utf-8"))


def public_definitions(scope):
    """The public names that a module or a class defines, each with its statement."""
    for node in scope.body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            names = [node.name]
        else:
            targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", ast.Pass())]
            names = [part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name)]
        yield from ((name, node) for name in names if not name.startswith("_"))


if __name__ == "__main__":
    for module, source in modules_in(sys.argv[1]):
        print(module, *dict(public_definitions(source)))
