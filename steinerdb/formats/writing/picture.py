"""One HTML page that draws an answer, with all that it needs inside it."""

import html
import json
import re
from pathlib import Path

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.contents import Elements, as_text, edge_captions, merged, node_caption, trees_of
from steinerdb.formats.writing.summary import Json, cost_text, summary

FOLDER = Path(__file__).parent / "page"


def page(answer: Json) -> str:
    trees = trees_of(answer)
    if len(answer.get("trees", ())) > 1:
        views = [_view(f"Tree {number}, {cost_text(tree)}", merged([tree])) for number, tree in enumerate(trees, 1)]
    else:
        views = [_view("", merged(trees))]
    skipped = [f"Skipped {entry['name']!r}." for entry in answer.get("unresolved", ())]
    data = {"summary": summary(answer), "warnings": skipped + answer.get("warnings", []), "views": views}
    text = json.dumps(data).replace("<", "\\u003c")  # so that no text can end the script element
    # One pass, so that nothing that was filled in is taken for a placeholder.
    return re.sub(
        r"\{\{([\w.]+)\}\}", lambda found: text if found[1] == "data" else _read(found[1]), _read("page.html")
    )


def frame(answer: Json) -> str:
    """The page for a notebook. Its scripts and styles cannot reach the notebook's."""
    style = "width: 100%; height: 560px; border: 1px solid #e2e8f0"
    source = html.escape(page(answer))
    return f'<iframe title="steinerdb" sandbox="allow-scripts" style="{style}" srcdoc="{source}"></iframe>'


def _read(name: str) -> str:
    return (FOLDER / name).read_text("utf-8")


def _view(title: str, shown: Elements) -> Json:
    """Nodes go by their places, as Cytoscape does not take every key for an id."""
    places = {node["key"]: str(place) for place, node in enumerate(shown.nodes)}
    nodes = [
        {"id": places[node["key"]], "terminal": node["terminal"], "label": "\n".join(node_caption(node)), **_card(node)}
        for node in shown.nodes
    ]
    edges = [
        {"source": places[edge["source"]], "target": places[edge["target"]], "label": "\n".join(caption), **_card(edge)}
        for edge, caption in zip(shown.edges, edge_captions(shown.edges), strict=True)
    ]
    return {"title": title, "nodes": nodes, "edges": edges}


def _card(item: Json) -> Json:
    """What a hover shows. Values travel as text, since JavaScript would round a large integer."""
    fields = {
        name: ", ".join(value) if isinstance(value, list) else value
        for name, value in item.items()
        if name not in ("terminal", "properties") and value not in (None, [])
    }
    return {
        part: [[printable(name), printable(as_text(value))] for name, value in values.items()]
        for part, values in {"fields": fields, "properties": item["properties"]}.items()
    }
