"""Writes docs/reference from the columns, project.yaml's models and the equations. Run it with `make reference`."""

import types
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from rodal.accounting.parameters import described
from rodal.carbon import shared_equations
from rodal.carbon.equation import stated_in
from rodal.core.columns import Column, TableSpec
from rodal.methodologies import all_methodologies
from rodal.warehouse.schema import published_specs

FOLDER = Path(__file__).with_name("reference")
GENERATED = "<!-- Written by `make reference`. Change the definitions in the code, not this page. -->\n"
TYPE_NAMES = {bool: "true or false", int: "whole number", float: "number", str: "text", date: "date"}
METHODOLOGIES = [m for m in all_methodologies() if type(m).__module__.startswith("rodal.")]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (headings, ["---"] * len(headings), *rows)
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def used_by(names: Sequence[str]) -> str:
    return "every methodology" if len(names) == len(METHODOLOGIES) else ", ".join(f"`{name}`" for name in names)


def warehouse_page() -> str:
    page = (
        "# Data dictionary\n\n"
        "Every table of the warehouse. Each result table also has `project_id`, and `run_id`, the run that wrote the "
        "row. [The warehouse](../warehouse.md) has example SQL.\n"
    )
    for spec in published_specs().values():
        rows = [(f"`{field.name}`", field.kind, field.unit, field.meaning) for field in spec.fields]
        page += f"\n## `{spec.name}`\n\n{spec.meaning}.\n\n{table(('Column', 'Type', 'Unit', 'Meaning'), rows)}"
    return page


def allowed(column: Column) -> str:
    if column.choices:
        return ", ".join(f"`{choice}`" for choice in column.choices)
    bounds = []
    if column.limits and column.limits.low is not None:
        bounds.append(f"{'>' if column.limits.above_low else '≥'} {column.limits.low:g}")
    if column.limits and column.limits.high is not None:
        bounds.append(f"{'<' if column.limits.below_high else '≤'} {column.limits.high:g}")
    return ", ".join([column.kind, *bounds])


def input_tables_page() -> str:
    page = (
        "# Input tables\n\n"
        "Required columns are in bold. [Reading files](../reading-files.md) gives the formats, and the other headers "
        "and units that are understood.\n"
    )
    variants: dict[str, dict[str, TableSpec]] = {}
    for methodology in METHODOLOGIES:
        for spec in methodology.tables:
            variants.setdefault(spec.name, {})[methodology.name] = spec
    for name, specs in sorted(variants.items(), key=lambda item: -len(item[1])):
        rows: dict[tuple[str, ...], list[str]] = {}
        for user, spec in specs.items():
            for column in spec.columns:
                label = f"**`{column.name}`**" if column.required else f"`{column.name}`"
                rows.setdefault((label, allowed(column), column.unit, column.meaning.en), []).append(user)
        first = next(iter(specs.values()))
        page += f"\n## `{name}`\n\n{first.meaning.en}. Read by {used_by(list(specs))}."
        page += f" Key: {', '.join(f'`{key}`' for key in first.key)}." if first.key else ""
        page += " Further columns are kept." if first.keeps_further_columns else ""
        page += "\n\n" + table(
            ("Column", "Takes", "Unit", "Meaning"),
            [
                (*row[:3], row[3] + ("" if len(users) == len(specs) else f" (in {used_by(users)})"))
                for row, users in rows.items()
            ],
        )
    return page


def takes(annotation: Any) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return takes(parts[0])
    if origin is Literal:
        return ", ".join(f"`{part}`" for part in parts)
    if origin in (Union, types.UnionType):
        return " or ".join(dict.fromkeys(takes(part) for part in parts if part is not type(None)))
    if origin in (list, tuple, set, frozenset):
        return f"list of {takes(parts[0])}"
    return TYPE_NAMES.get(annotation, "keys")


def models_in(annotation: Any, path: str) -> Iterator[tuple[str, type[BaseModel]]]:
    if get_origin(annotation) is dict:
        yield from models_in(get_args(annotation)[1], f"{path}.NAME")
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield path, annotation
    elif get_origin(annotation) is not Literal:
        for part in get_args(annotation):
            yield from models_in(part, path)


def default_of(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = None if field.default_factory else field.default
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value in (None, (), []) else str(value)


def keys_of(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, ...]]:
    model.model_rebuild()
    for name, field in model.model_fields.items():
        path, nested = f"{prefix}{name}", list(models_in(field.annotation, f"{prefix}{name}"))
        if not nested or takes(field.annotation) not in ("keys", "list of keys"):
            yield (
                f"`{path}`",
                takes(field.annotation),
                default_of(field),
                described(field, "unit"),
                field.description or "",
            )
        for nested_path, nested_model in nested:
            yield from keys_of(nested_model, f"{nested_path}.")


def project_file_page() -> str:
    users: dict[tuple[str, ...], list[str]] = {}
    for methodology in METHODOLOGIES:
        for row in keys_of(methodology.config_model):
            users.setdefault(row, []).append(methodology.name)
    sections: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
    for row, names in users.items():
        sections.setdefault(tuple(names), []).append(row)
    page = (
        "# `project.yaml`\n\n"
        "Every key, grouped by the methodologies that take it. A dot stands for nesting, and NAME for a name of yours: "
        "a species, a stratum or a table. A key that is required inside an optional one is needed only with it. An "
        "unknown key is an error.\n"
    )
    for names, rows in sorted(sections.items(), key=lambda item: (-len(item[0]), item[0])):
        page += f"\n## In {used_by(names)}\n\n{table(('Key', 'Takes', 'Default', 'Unit', 'Meaning'), rows)}"
    return page


def equations_page() -> str:
    page = (
        "# Equations\n\n"
        "Each methodology's equations, in its document's order and under its numbers. This is the text that Rodal "
        "evaluates, that `rodal explain` prints and that the workbook translates. A name ends in its unit, and the "
        "terms of the net are in tCO2e; d is a stem's diameter in cm, h its height in m and rho its wood density in "
        "t/m3. [Accounting](../accounting.md) says how they fit together.\n"
    )
    lists = {f"`{methodology.name}`": methodology.equations for methodology in METHODOLOGIES}
    for title, equations in (lists | {"Shared by the methodologies": stated_in(shared_equations)}).items():
        rows = [(equation.source, f"`{equation}`") for equation in equations]
        page += f"\n## {title}\n\n{table(('Source', 'Equation'), rows)}"
    return page


def pages() -> dict[Path, str]:
    written = {"warehouse": warehouse_page(), "input-tables": input_tables_page(), "project-file": project_file_page()}
    written["equations"] = equations_page()
    return {FOLDER / f"{name}.md": GENERATED + text for name, text in written.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
