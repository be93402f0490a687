"""The scripts of cypher/scripts, edited as their readers would edit them."""

import re
from pathlib import Path

from oracle import check_tree, model

FOLDER = Path(__file__).parents[2] / "cypher/scripts"


def check_the_scripts(db, name, truth, ends, word):
    """Each gives what the method of its name gives for the graph `name`, about the three nodes `ends`."""

    def run(script, keys):
        text = (FOLDER / f"{script}.cypher").read_text("utf-8")
        text = text.replace("steinerdb-demo", name).replace("'engine'", f"'{word}'")
        for old, new in zip(re.findall(r"'(Frankenstein|Alan Turing|Mount Tambora)'", text), keys, strict=True):
            text = text.replace(old, new)
        return db.cypher(text)

    graph = db.graph(name)
    assert run("distance", ends[:2]) == [{"distance": graph.distance(*ends[:2], method="gls").distance}]
    matches = [(match.key, match.distance) for match in graph.nearest(ends[0], word, method="pivot").matches]
    assert [(row["node"]["id"], row["distance"]) for row in run("nearest", ends[:1])] == matches != []
    [row] = run("sketch_tree", ends)
    links = [(a["id"], b["id"], link["weight"]) for a, link, b in row["tree"]]
    check_tree(truth, [[end] for end in ends], list(model(links)), links, row["cost"])
    assert row["cost"] == graph.connect(ends, method="sketch").trees[0].cost
