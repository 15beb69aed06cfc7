"""The HTML that a notebook shows for a result. Every name and value stays text."""

from collections.abc import Iterable, Sequence
from typing import Any

_MOST_LISTED = 12


def _cell(tag: str, value: Any) -> str:
    from html import escape

    text = "-" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
    text = text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    # A dollar sign in an element of its own opens no formula.
    return f'<{tag} style="text-align:left">{escape(text).replace("$", "<span>$</span>")}</{tag}>'


def html_table(title: str, rows: Iterable[Sequence[Any]], header: Sequence[str] = ()) -> str:
    """Without a header, each row's first cell names it."""
    lines = ["".join(_cell("th", name) for name in header)] * bool(header)
    lines += [_cell("th", row[0]) + "".join(_cell("td", value) for value in row[1:]) for row in rows]
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table class="tex2jax_ignore mathjax_ignore">{_cell("caption", title)}{body}</table>'


def html_fields(result: Any, names: Iterable[str], *more: Sequence[Any]) -> str:
    """Those of a result's fields that it has a value for."""
    rows = [(name, value) for name in names if (value := getattr(result, name)) is not None]
    return html_table(type(result).__name__, [*rows, *more])


def first_few(items: Sequence[Any]) -> str:
    more = f", and {len(items) - _MOST_LISTED:,} more" * (len(items) > _MOST_LISTED)
    return ", ".join(f"{item!s:.40}" for item in items[:_MOST_LISTED]) + more
