"""DOT, for Graphviz."""

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.contents import contents, edge_captions, node_caption
from steinerdb.formats.writing.summary import Json, summary


def dot(answer: Json) -> str:
    nodes, edges = contents(answer)
    ranked = len(answer.get("trees", ())) > 1
    lines = [f"label={_label([summary(answer)])}", "node [shape=box, style=rounded]"]
    for node in nodes:
        mark = ', style="rounded,filled,bold", fillcolor="#bfdbfe"' if node["terminal"] else ""
        lines.append(f"{_id(node['key'])} [label={_label(node_caption(node))}{mark}]")
    for edge, caption in zip(edges, edge_captions(edges), strict=True):
        held = [f"in tree {', '.join(map(str, edge['trees']))}"] if ranked else []
        mark = ", style=dashed" if ranked and 1 not in edge["trees"] else ""
        lines.append(f"{_id(edge['source'])} -> {_id(edge['target'])} [label={_label(caption + held)}{mark}]")
    return "digraph answer {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _id(key: str) -> str:
    return f'"{printable(_escaped(key))}"'


def _label(lines: list[str]) -> str:
    """Graphviz expands entities in a label, as well as backslashes."""
    return '"' + "\\n".join(_escaped(line).replace("&", "&amp;") for line in lines) + '"'


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
