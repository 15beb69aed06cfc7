"""Write docs/reference.md from the docstrings, and from the `#:` comments of the results' fields."""

import ast
import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import maxcut_ta
from maxcut_ta.experiments.rounding import RoundingTrial
from maxcut_ta.sampler import MaxCutSampler

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"
_OPENING = """# Library reference

Every name in `maxcut_ta`, and every field of its results. `python scripts/reference.py` makes this page
from the source. Wherever they appear, `time_limit`, `seed`, `threads`, `method`, `weight` and `progress` mean
what they do for [`solve`](#solve), and `r_max` what it does for [`solve_sdp`](#solve_sdp).
"""
_GROUPS = {
    "Cuts and QUBOs": "solve relax verify solve_qubo solve_ising generate",
    "Other solvers and experiments": "score bench study_rounding fetch plot_.*",
    "Reading and writing": "as_graph write_certificate read_.*",
    "The paper's other problems": "[a-z].*",
}
_WIDTH = 110


def _prose(text: str) -> str:
    """A docstring as Markdown, with its sections as lists."""
    head, *sections = re.split(r"^(Args|Returns|Raises):\n", text, flags=re.MULTILINE)
    parts = [head.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        items = [" ".join(item.split()) for item in re.split(r"\n(?=\S)", textwrap.dedent(body).strip())]
        if title == "Returns":
            parts.append(f"Returns {items[0][0].lower()}{items[0][1:]}")
            continue
        prefix = "raises " * (title == "Raises")
        named = (item.partition(": ") for item in items)
        parts.append("\n".join(f"- {prefix}`{name}`: {meaning}" for name, _, meaning in named))
    return "\n\n".join(parts)


def _signature(function: Any, name: str) -> str:
    signature = inspect.signature(function)
    bare = [
        each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"
    ]
    return f"{name}{inspect.Signature(bare)}"


def _returned(function: Any) -> list[str]:
    return re.findall(r"\b[A-Z]\w+", str(inspect.signature(function).return_annotation))


def _function(name: str, classes: dict[str, type]) -> str:
    function = getattr(maxcut_ta, name)
    call = textwrap.fill(_signature(function, name), _WIDTH, subsequent_indent="    ")
    links = [f"[`{kind}`](#{kind.lower()})" for kind in _returned(function) if kind in classes]
    result = f"\nThe result is a {' or a '.join(links)}.\n" * bool(links)
    return f"### {name}\n\n```text\n{call}\n```\n\n{_prose(inspect.getdoc(function) or '')}\n{result}"


def _comments(kind: type) -> dict[str, str]:
    """Each field's comment, from its own line or from those above."""
    found = {}
    for base in (base for base in kind.__mro__[::-1] if is_dataclass(base)):
        lines = inspect.getsource(base).splitlines()
        for node in ast.walk(ast.parse("\n".join(lines))):
            if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name):
                first = node.lineno - 1
                while lines[first - 1].lstrip().startswith("#:"):
                    first -= 1
                notes = (line.partition("#: ")[2] for line in lines[first : node.end_lineno])
                found[node.target.id] = " ".join(filter(None, notes))
    return found


def members(kind: type) -> Iterator[tuple[str, str]]:
    """Every field, and the properties and methods that have a docstring."""
    if is_dataclass(kind):
        comments = _comments(kind)
        yield from ((each.name, comments[each.name]) for each in fields(kind) if each.name[0] != "_")
    own = (base for base in kind.__mro__[::-1] if base.__module__.startswith("maxcut_ta"))
    for name, member in {name: member for base in own for name, member in vars(base).items()}.items():
        is_property = isinstance(member, property | cached_property)
        if name[0] != "_" and (is_property or inspect.isfunction(member)) and member.__doc__:
            yield name if is_property else _signature(member, name), " ".join(member.__doc__.split())


def _class(kind: type) -> str:
    rows = "".join(f"| `{name}` | {text.replace('|', '&#124;')} |\n" for name, text in members(kind))
    table = f"\n| name | meaning |\n| --- | --- |\n{rows}" * bool(rows)
    return f"### {kind.__name__}\n\n{_prose(inspect.getdoc(kind) or '')}\n{table}"


def classes() -> dict[str, type]:
    """The public ones, and those that their fields or the public functions lead to."""
    public = [getattr(maxcut_ta, name) for name in maxcut_ta.__all__]
    maxcut_ta.verify([(0, 1)], maxcut_ta.solve([(0, 1)]).certificate)  # which imports the checker's results
    ours = [module for name, module in list(sys.modules.items()) if name.startswith("maxcut_ta")]
    known = {
        name: kind
        for module in ours
        for name, kind in vars(module).items()
        if inspect.isclass(kind) and is_dataclass(kind)
    }
    found: dict[str, type] = {}
    waiting = [each for each in public if inspect.isclass(each)] + [RoundingTrial, MaxCutSampler]
    waiting += [
        known[name]
        for each in public
        if inspect.isfunction(each)
        for name in _returned(each)
        if name in known
    ]
    for kind in waiting:
        if kind.__name__ not in found:
            found[kind.__name__] = kind
            held = [each.type for each in fields(kind) if each.name[0] != "_"] if is_dataclass(kind) else []
            waiting += [known[name] for name in re.findall(r"\w+", str(held)) if name in known]
    return dict(sorted(found.items()))


def page() -> str:
    kinds, parts = classes(), [_OPENING]
    left = [name for name in maxcut_ta.__all__ if name not in kinds]
    for title, patterns in _GROUPS.items():
        names = [name for pattern in patterns.split() for name in left if re.fullmatch(pattern, name)]
        left = [name for name in left if name not in names]
        parts += [f"## {title}\n", *(_function(name, kinds) for name in names)]
    return "\n".join([*parts, "## Results and other classes\n", *map(_class, kinds.values())])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
