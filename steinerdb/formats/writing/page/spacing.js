// Moves the nodes of a network apart, and out of the way of its edges. A box is { node, x, y, width, height }.
"use strict";

const GAP = 24; // pixels between two nodes: room for an arrow
const SEARCH_STEP = 8; // pixels between the spots that are tried for a node
const MOST_UNTANGLED = 150; // nodes: a larger part cannot be read without zooming anyway, and would take a second
const UNTANGLING_ROUNDS = 6;
const TRIES = 120; // spots for each node in each round
const REACH = 220; // pixels from a node, or from its neighbour, within which they lie: about two nodes
const HIDDEN_EDGE = 400; // an edge that passes behind a node seems to end there, so it costs as much as this length

// Each node takes the free spot nearest to its own, those with the most edges first.
function separated(spots) {
  const boxes = [];
  for (const { node, x, y } of spots.toSorted((a, b) => b.node.degree() - a.node.degree())) {
    const box = { node, x, y, width: node.data("x"), height: node.data("y") };
    for (const offset of spiral()) {
      Object.assign(box, { x: x + offset.x, y: y + offset.y });
      if (isFree(box, boxes)) break;
    }
    boxes.push(box);
  }
  return boxes;
}

function* spiral() {
  for (let ring = 0; ; ring++) {
    const count = Math.max(1, Math.round(2 * Math.PI * ring));
    for (let at = 0; at < count; at++) {
      const [radius, angle] = [ring * SEARCH_STEP, (2 * Math.PI * at) / count];
      yield { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
    }
  }
}

function isFree(box, boxes) {
  const isApart = (other) =>
    Math.abs(box.x - other.x) >= (box.width + other.width) / 2 + GAP ||
    Math.abs(box.y - other.y) >= (box.height + other.height) / 2 + GAP;
  return boxes.every((other) => other === box || isApart(other));
}

// Local search: each node in turn moves to a free spot where its edges are shorter, and fewer pass behind a node.
function untangled(boxes, random) {
  if (boxes.length > MOST_UNTANGLED) return boxes;
  const byId = new Map(boxes.map((box) => [box.node.id(), box]));
  const around = new Map(boxes.map((box) => [box, box.node.neighborhood("node").map((one) => byId.get(one.id()))]));
  const lines = boxes.flatMap((a) => around.get(a).filter((b) => a.node.id() < b.node.id()).map((b) => [a, b]));
  const [xs, ys] = ["x", "y"].map((axis) => boxes.map((box) => box[axis]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const near = (value, least, most) => Math.max(least, Math.min(value + (2 * random() - 1) * REACH, most));

  const cost = (box) => {
    let sum = 0;
    for (const [a, b] of lines) sum += HIDDEN_EDGE * hides(box, a, b);
    for (const end of around.get(box)) {
      sum += Math.hypot(box.x - end.x, box.y - end.y);
      for (const other of boxes) sum += HIDDEN_EDGE * hides(other, box, end);
    }
    return sum;
  };
  const improve = (box) => {
    const anchors = [box, ...around.get(box)];
    let best = { x: box.x, y: box.y, cost: cost(box) };
    for (let attempt = 0; attempt < TRIES; attempt++) {
      const { x, y } = anchors[attempt % anchors.length];
      Object.assign(box, { x: near(x, left, right), y: near(y, top, bottom) });
      const tried = { x: box.x, y: box.y, cost: isFree(box, boxes) ? cost(box) : Infinity };
      if (tried.cost < best.cost) best = tried;
      Object.assign(box, { x: best.x, y: best.y });
    }
  };
  for (let round = 0; round < UNTANGLING_ROUNDS; round++) boxes.forEach(improve);
  return boxes;
}

// Whether the line from a to b passes behind the box: no axis of the box, nor the line's normal, separates them.
function hides(box, a, b) {
  if (box === a || box === b) return false;
  const [halfX, halfY] = [box.width / 2 + SEARCH_STEP / 2, box.height / 2 + SEARCH_STEP / 2];
  if (Math.max(a.x, b.x) < box.x - halfX || Math.min(a.x, b.x) > box.x + halfX) return false;
  if (Math.max(a.y, b.y) < box.y - halfY || Math.min(a.y, b.y) > box.y + halfY) return false;
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  return Math.abs(dx * (box.y - a.y) - dy * (box.x - a.x)) <= halfX * Math.abs(dy) + halfY * Math.abs(dx);
}
