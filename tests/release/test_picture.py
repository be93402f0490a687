"""The HTML picture, in headless Chromium."""

import html
import json
import os
import random
import re
import shutil
import subprocess
from dataclasses import replace
from itertools import combinations

import pytest
from answers import (
    ACCOUNTS,
    APART,
    ESTIMATE,
    FOREST,
    HOSTILE,
    NEAR,
    TOP_TWO,
    WITH_OTHERS,
    WITH_PATHS,
    collected,
    connected,
    edge,
    node,
    star,
    tree,
)

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.picture import page
from steinerdb.results import ContextAnswer

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --window-size=1400,900 --virtual-time-budget=5000 --dump-dom"
)
# Runs first in each frame, and reports to the page around it once the picture has been drawn and probed.
PROBE = """<script>
const faults = [];
addEventListener("error", (event) => faults.push(event.message));
addEventListener("securitypolicyviolation", (event) => faults.push(event.blockedURI));
const labels = (elements) => elements.map((element) => element.data("label"));
function hover(element) {
  const { x, y } = element.isNode() ? element.renderedPosition() : element.renderedMidpoint();
  const at = { clientX: x, clientY: y + byId("graph").offsetTop, bubbles: true };
  byId("graph").querySelector("canvas").dispatchEvent(new MouseEvent("mousemove", at));
  return card.hidden ? null : [...card.rows].map((row) => [...row.cells].map((cell) => cell.textContent));
}
addEventListener("load", () => {
  let found;
  try { dispatchEvent(new Event("resize")); found = EXPRESSION; } catch (error) { faults.push(error.stack); }
  parent.postMessage({ found, faults, fetched: performance.getEntriesByType("resource").length }, "*");
});
</script>"""
AROUND = """<!DOCTYPE html><meta charset="utf-8"><pre></pre><script>
const reports = [];
addEventListener("message", ({ source, data }) => {
  reports[Array.from(frames).indexOf(source)] = data;
  document.querySelector("pre").textContent = JSON.stringify(reports);
});
</script>"""


@pytest.fixture
def probe(tmp_path):
    """The value of a JavaScript expression in each answer's picture."""
    chromium = shutil.which("chromium")
    assert chromium, "These tests need chromium on PATH."

    def run(expression, *answers):
        script = html.escape(PROBE.replace("EXPRESSION", expression))
        frames = [answer._repr_html_().replace("&lt;title&gt;", f"{script}&lt;title&gt;", 1) for answer in answers]
        (tmp_path / "notebook.html").write_text(AROUND + "".join(frames).replace("560px", "800px"), "utf-8")
        # A frame in a process of its own would not hold the virtual clock back.
        flags = [
            *FLAGS.split(),
            "--disable-features=IsolateSandboxedIframes",
            f"--user-data-dir={tmp_path / 'profile'}",
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")
        shown = subprocess.check_output([chromium, *flags, (tmp_path / "notebook.html").as_uri()], encoding="utf-8")
        reports = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", shown, re.DOTALL)[1]))
        assert [(report["faults"], report["fetched"]) for report in reports] == [([], 0)] * len(answers)
        return [report["found"] for report in reports]

    return run


def grown(size, parent_of):
    """A tree with labels of a usual length."""
    nodes = [node(f"Somebody Number {place}") for place in range(size)]
    ends = [(nodes[parent_of(place)].key, nodes[place].key)[:: (-1) ** place] for place in range(1, size)]
    return connected(tree(nodes, [edge(*pair, "WORKED_WITH") for pair in ends], [nodes[0].key, nodes[-1].key]))


def test_the_notebook_shows_the_saved_page(tmp_path):
    TOP_TWO.save(tmp_path / "answer.html")
    source = re.fullmatch(
        r'<iframe [^>]*sandbox="allow-scripts"[^>]* srcdoc="([^"<]*)"></iframe>', TOP_TWO._repr_html_()
    )
    assert html.unescape(source[1]) == (tmp_path / "answer.html").read_text("utf-8") == page(TOP_TWO.to_dict())


def test_the_switch_and_the_hover(probe):
    [[best, second]] = probe(
        """[...document.querySelectorAll("button")].reverse().map((button) => (button.click(), {
          pressed: document.querySelector("[aria-pressed=true]").textContent,
          marked: labels(cy.nodes().filter((node) => node.style("background-color") === "rgb(29,78,216)")),
          arrows: cy.edges().map((edge) => labels([edge.source(), edge, edge.target()])),
          cards: [hover(cy.nodes()[0]), hover(cy.edges()[0])],
        })).reverse()""",
        TOP_TWO,
    )
    bond, inn = "Bond\n(007)", "b\n“inn”"
    assert (best["pressed"], second["pressed"]) == ("Tree 1, cost 2.5", "Tree 2, cost 4")
    assert best["marked"] == second["marked"] == [bond, inn]
    assert best["arrows"] == [["Middle\n(m)", "PAYS\n2", bond], ["Middle\n(m)", "KNOWS\n0.5", inn]]
    assert second["arrows"] == [[bond, "FLIES\n4", inn]]
    assert ["key", "007"] in best["cards"][0] and ["big", str(2**60 + 1)] in best["cards"][0]
    assert ["type", "PAYS"] in best["cards"][1] and ["fare", "7"] in best["cards"][1]


def test_text_stays_text(probe):
    [found] = probe(
        """{
          cards: cy.nodes().slice(1).map(hover),
          warnings: byId("warnings").textContent,
          intruders: document.querySelectorAll("img, b").length + ("ran" in window),
        }""",
        replace(star(HOSTILE), warnings=tuple(HOSTILE)),
    )
    assert (found["intruders"], found["warnings"]) == (0, "\n".join(HOSTILE))
    for text, card in zip(map(printable, HOSTILE), found["cards"], strict=True):
        assert (card[0], card[-1]) == (["key", text], [text, text])


def test_answers_without_one_tree(probe):
    assert probe('[byId("summary").textContent, ...labels(cy.nodes())]', APART, NEAR, ESTIMATE) == [
        ["not connected", "Bond\n(007)", "b\n“inn”", "z"],
        ["2 matches (~ by the index)", "b\nat 1.5", "Inn\n(m)\nat ~12"],
        ["distance 9 by the index, and no path is shorter than 2"],
    ]


def test_the_root_prizes_other_edges_and_what_was_left_out(probe):
    hostile = collected(FOREST.trees, dict.fromkeys(HOSTILE, 1.0))
    forest, others, paths, left_out = probe(
        """{
          buttons: document.querySelectorAll("button").length,
          legend: [...byId("legend").children].filter((one) => !one.hidden).map((one) => one.dataset.of),
          ringed: labels(cy.nodes().filter((node) => node.numericStyle("border-width") > 1)),
          amber: labels(cy.nodes().filter((node) => node.style("background-color") === "rgb(253,230,138)")),
          dashed: cy.edges().filter((edge) => edge.style("line-style") === "dashed").length,
          cards: cy.edges().map((edge) => hover(edge).at(-1)[1]).sort(),
          leftOut: [...byId("left-out").querySelectorAll("tr")].map((row) => row.cells[0].textContent),
          intruders: document.querySelectorAll("img, b").length + ("ran" in window),
        }""",
        FOREST,
        WITH_OTHERS,
        WITH_PATHS,
        hostile,
    )
    assert (forest["buttons"], forest["legend"], forest["ringed"]) == (0, ["terminal", "prized", "root"], ["GRB2"])
    assert (forest["amber"], forest["leftOut"]) == (["EGFR\nprize 9.5", "TP53\nprize 4"], ["NA", "CBL"])
    # Each of the parallel edges can be pointed at.
    assert (others["dashed"], others["cards"]) == (3, ["10", "20", "30", "5", "9"])
    assert (paths["dashed"], paths["cards"], paths["ringed"]) == (0, ["10", "20", "8", "9"], ["a\nat 0"])
    assert (left_out["intruders"], left_out["leftOut"]) == (0, [printable(text) for text in sorted(HOSTILE)])


def test_labels_are_readable_and_apart(probe):
    chance = random.Random(1)
    shapes = [lambda at: chance.randrange(at), lambda at: max(0, at - 3), lambda at: at - 1]
    answers = [grown(size, shape) for size in (10, 40) for shape in shapes]
    answers += [grown(20, lambda at: 0), grown(500, lambda at: at - 1)]
    lone = [tree([node(f"Alone {place}")], [], []) for place in range(30)]
    answers.append(collected([*answers[0].trees, *lone], {"Left Out": 1.0}))
    pictures = probe(
        """{
          zoom: cy.zoom(),
          room: [cy.width(), cy.height()],
          boxes: cy.elements().map((one) => one.renderedBoundingBox({ includeEdges: false, includeOverlays: false })),
        }""",
        *answers,
    )
    for answer, picture in zip(answers, pictures, strict=True):
        size, boxes, (width, height) = sum(len(one.nodes) for one in answer.trees), picture["boxes"], picture["room"]
        assert len(boxes) == 2 * size - len(answer.trees)
        assert size > 40 or picture["zoom"] > 0.6
        assert all(0 <= box["x1"] < box["x2"] <= width and 0 <= box["y1"] < box["y2"] <= height for box in boxes)
        for a, b in combinations(boxes, 2):
            assert a["x2"] <= b["x1"] or b["x2"] <= a["x1"] or a["y2"] <= b["y1"] or b["y2"] <= a["y1"]


def test_a_context_with_cycles_and_parts_is_a_readable_network(probe):
    chance = random.Random(2)
    nodes = [node(f"Somebody {place}") for place in range(100)]
    pairs = [(chance.randrange(at // 4 + 1), at) for at in range(1, 80)] + [(80, at) for at in range(81, 97)]
    pairs += [chance.sample(range(80), 2) for _ in range(20)] + pairs[:10] + [(5, 5)]
    edges = [edge(nodes[a].key, nodes[b].key, f"TYPE_{at % 11}") for at, (a, b) in enumerate(pairs)]
    edges = tuple(replace(one, element_id=f"r{at}") for at, one in enumerate(edges))
    answer = ContextAnswer("feasible", **ACCOUNTS, nodes=tuple(nodes), edges=edges, text="")
    first, second = probe(
        """{
          zoom: cy.zoom(),
          legend: [...byId("legend").children].map((one) => one.textContent),
          drawn: cy.edges().filter((edge) => isFinite(edge.sourceEndpoint().x + edge.targetEndpoint().x)).length,
          boxes: cy.nodes().map((one) => one.renderedBoundingBox({ includeOverlays: false })),
        }""",
        answer,
        answer,
    )
    assert first == second
    assert (first["drawn"], len(first["boxes"]), len(first["legend"])) == (len(edges), 100, 9)
    assert first["zoom"] > 0.5
    for a, b in combinations(first["boxes"], 2):
        assert a["x2"] <= b["x1"] or b["x2"] <= a["x1"] or a["y2"] <= b["y1"] or b["y2"] <= a["y1"]
