"""DOT, for Graphviz."""

import textwrap

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.answer_text import omissions
from steinerdb.formats.writing.captions import edge_captions, node_caption, roots
from steinerdb.formats.writing.contents import contents, has_alternatives, trees_of
from steinerdb.formats.writing.summary import Json, summary

LONGEST_LINE = 100  # characters of a note under the drawing, which Graphviz does not wrap
TERMINAL = 'style="rounded,filled,bold", fillcolor="#bfdbfe"'
PRIZED = 'style="rounded,filled", fillcolor="#fde68a"'
ROOT = "peripheries=2"
OTHER_EDGE = 'style=dotted, color="#94a3b8", fontcolor="#94a3b8", constraint=false'


def dot(answer: Json) -> str:
    nodes, edges = contents(answer)
    ranked, root_keys = has_alternatives(answer), roots(trees_of(answer))
    notes = [line for omission in omissions(answer) for line in textwrap.wrap(omission, LONGEST_LINE)]
    lines = [f"label={_label([summary(answer), *notes])}", "node [shape=box, style=rounded]"]
    for node in nodes:
        lines.append(f"{_id(node['key'])} [{_node_attributes(node, node['key'] in root_keys)}]")
    for edge, caption in zip(edges, edge_captions(edges), strict=True):
        lines.append(f"{_id(edge['source'])} -> {_id(edge['target'])} [{_edge_attributes(edge, caption, ranked)}]")
    return "digraph answer {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _node_attributes(node: Json, is_root: bool) -> str:
    attributes = [f"label={_label(node_caption(node))}"]
    if node["terminal"]:
        attributes.append(TERMINAL)
    elif "prize" in node:
        attributes.append(PRIZED)
    return ", ".join([*attributes, ROOT] if is_root else attributes)


def _edge_attributes(edge: Json, caption: list[str], ranked: bool) -> str:
    if edge.get("other"):
        return f"label={_label(caption)}, {OTHER_EDGE}"
    held = [f"in tree {', '.join(map(str, edge['trees']))}"] if ranked else []
    mark = ", style=dashed" if ranked and 1 not in edge["trees"] else ""
    return f"label={_label(caption + held)}{mark}"


def _id(key: str) -> str:
    return f'"{printable(_escaped(key))}"'


def _label(lines: list[str]) -> str:
    """Graphviz expands entities in a label, as well as backslashes."""
    return '"' + "\\n".join(_escaped(line).replace("&", "&amp;") for line in lines) + '"'


def _escaped(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"')
