"""A whole answer in text: its drawings, what they lack, and the summary."""

import textwrap
from collections.abc import Sequence

from steinerdb.formats.plain import printable
from steinerdb.formats.writing.contents import has_alternatives, has_paths, left_out, trees_of
from steinerdb.formats.writing.numbers import number_text
from steinerdb.formats.writing.summary import SCORE_DIGITS, Json, cost_text, is_context, score_text, summary
from steinerdb.formats.writing.tree_text import common_labels, node_text, tree_text

UNREACHABLE = "unreachable"  # of the reasons to skip a name, the one that the text tells
MOST_NAMED = 20  # in one list, which then takes about three lines of a terminal


def answer_text(answer: Json) -> str:
    return "\n\n".join([*_drawings(answer), *omissions(answer), summary(answer)])


def omissions(answer: Json) -> list[str]:
    """A line for each kind of node that was asked about, is in the graph, and is not in the answer."""
    lines = []
    if prizes := left_out(answer):
        entries = [f"{key} ({number_text(prize, SCORE_DIGITS)})" for key, prize in prizes.items()]
        lines.append(f"{left_out_heading(answer)}: {abridged(entries)}")
    if names := [str(entry["name"]) for entry in answer.get("unresolved", ()) if entry["reason"] == UNREACHABLE]:
        lines.append(f"Skipped as unreachable: {abridged(names)}")
    return list(map(printable, lines))


def left_out_heading(answer: Json) -> str:
    return f"Left out, {len(answer['left_out']):,} of {len(answer['prizes']):,} with a prize"


def abridged(entries: Sequence[str], most: int = MOST_NAMED) -> str:
    more = f" and {len(entries) - most:,} more" if len(entries) > most else ""
    return ", ".join(entries[:most]) + more


def _drawings(answer: Json) -> list[str]:
    trees = trees_of(answer)
    if is_context(answer):
        return [answer["text"]] if answer["text"] else []
    if "matches" in answer:
        return _of_matches(answer) if answer["matches"] else []
    if "path" in answer:
        return [tree_text(trees[0], flat=True)] if answer["path"] else []
    if has_alternatives(answer):
        return [f"Tree {place}, {cost_text(tree)}\n{tree_text(tree)}" for place, tree in enumerate(trees, 1)]
    if answer["parts"]:
        return _of_parts(trees)
    heading = [f"A forest of {len(trees):,} trees"] if len(trees) > 1 else []
    return ["\n".join([*heading, *map(tree_text, trees)])] if trees else []


def _of_parts(trees: list[Json]) -> list[str]:
    """Several lone terminals share a paragraph, so that they do not push the trees off the screen."""
    parts = dict(enumerate(trees, 1))
    lone = [place for place, tree in parts.items() if not tree["edges"]]
    together = []
    if len(lone) > 1:
        together = ["\n".join([f"{len(lone):,} parts of one node", *(tree_text(parts.pop(place)) for place in lone)])]
    return [f"Part {place}, {cost_text(tree)}\n{tree_text(tree)}" for place, tree in parts.items()] + together


def _of_matches(answer: Json) -> list[str]:
    matches = answer["matches"]
    common = common_labels(matches)
    if "similarity" in matches[0]:
        rows = [f"{match['similarity']:.2f}  {node_text(match, common)}" for match in matches]
        return ["\n".join(map(printable, rows))]
    distances = [f"{' ' if match['confirmed'] else '~'}{number_text(match['distance'])}" for match in matches]
    width = max(map(len, distances))
    rows = [
        printable(f"{distance:{width}}  {node_text(match, common)}{score_text(match['distance'], match['score'])}")
        for distance, match in zip(distances, matches, strict=True)
    ]
    if not has_paths(answer):
        return ["\n".join(rows)]
    paths = [textwrap.indent(tree_text(path, flat=True), " " * (width + 2)) for path in trees_of(answer)]
    return [f"{row}\n{path}" for row, path in zip(rows, paths, strict=True)]
