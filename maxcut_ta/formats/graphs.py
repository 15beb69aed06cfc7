"""Find a graph file's format and read it."""

from maxcut_ta.formats.entries import read_entries
from maxcut_ta.formats.gset import gset_graph
from maxcut_ta.formats.source import PathLike
from maxcut_ta.formats.text import quoted, read_text
from maxcut_ta.maxcut.graph import Graph


def read_graph(path: PathLike, format: str | None = None, weight: str | None = "weight") -> Graph:
    """Read a Gset file; `-` is standard input."""
    text = read_text(path)
    header = next(text.lines(), None)
    if header is None:
        raise text.error(None, "the file holds no graph")
    if len(header.fields()) != 2:
        raise text.error(header.number, f"expected the header 'nodes edges', found {quoted(header.text)}")
    nodes, edges = (text.whole(header.number, field, "count") for field in header.fields())
    return gset_graph(text, header.number, nodes, edges, read_entries(text, header))
