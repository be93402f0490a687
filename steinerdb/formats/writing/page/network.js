// Lays out a graph with cycles, so that distances in the picture follow those in the graph and no nodes overlap.
// Paper: Zheng, Pawar and Goodman, "Graph Drawing by Stochastic Gradient Descent". Cost: O(n²) for n nodes.
"use strict";

const MOST_IN_NETWORK = 600; // nodes: more would take seconds
const SMALLEST_LAYERED_ZOOM = 0.75; // below it, the closer packing of a network reads better
const DESCENT_ROUNDS = 40;
const SLACK = 1.5; // the area of a part, over that of its nodes: room to see the edges

// True of a forest that can be read in layers, and of a graph too large for anything else.
function suitsLayers(cy) {
  if (cy.nodes().length > MOST_IN_NETWORK) return true;
  return besideForest(cy).empty() && layeredPlan(cy).zoom >= SMALLEST_LAYERED_ZOOM;
}

function arrangeAsNetwork(cy) {
  const aspect = cy.width() / cy.height() || 1;
  const random = repeatableRandom();
  const parts = cy.elements().components().map((part) => {
    const spots = stretched(levelled(descended(part.nodes().toArray(), random)), aspect);
    return cornered(untangled(separated(spots), random));
  });
  shelved(parts, largestOf(cy.nodes()), aspect).forEach(({ node, x, y }) => node.position({ x, y }));
}

// A spot for each node of one part, in units of an edge.
function descended(nodes, random) {
  const spots = nodes.map((node) => ({ node, x: random(), y: random() }));
  const pairs = hopsBetween(nodes).flatMap((row, a) => row.slice(0, a).map((hops, b) => [spots[a], spots[b], hops]));
  const shuffled = pairs.map((pair) => [random(), pair]).sort(([a], [b]) => a - b).map(([, pair]) => pair);
  // The paper's schedule: at first every pair moves all the way, and at last a neighbour by a tenth.
  const [firstRate, lastRate] = [pairs.reduce((most, [, , hops]) => Math.max(most, hops), 1) ** 2, 0.1];
  for (let round = 0; round < DESCENT_ROUNDS; round++) {
    const rate = firstRate * (lastRate / firstRate) ** (round / (DESCENT_ROUNDS - 1));
    for (const [a, b, hops] of shuffled) {
      const [dx, dy] = [a.x - b.x, a.y - b.y];
      const pull = (Math.min(rate / hops ** 2, 1) * (1 - hops / (Math.hypot(dx, dy) || 1))) / 2;
      [a.x, a.y, b.x, b.y] = [a.x - pull * dx, a.y - pull * dy, b.x + pull * dx, b.y + pull * dy];
    }
  }
  return spots;
}

// Park and Miller's generator, so that one answer always has one picture.
function repeatableRandom() {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => (state = (state * 48271) % modulus) / modulus;
}

function hopsBetween(nodes) {
  const places = new Map(nodes.map((node, at) => [node.id(), at]));
  const neighbours = nodes.map((node) => node.neighborhood("node").map((other) => places.get(other.id())));
  return nodes.map((_, start) => {
    const hops = new Map([[start, 0]]);
    for (const [at, count] of hops) {
      for (const next of neighbours[at]) if (!hops.has(next)) hops.set(next, count + 1);
    }
    return nodes.map((_, at) => hops.get(at));
  });
}

// Turned so that the longest extent lies along x.
function levelled(spots) {
  const sum = (of) => spots.reduce((total, spot) => total + of(spot), 0);
  const [midX, midY] = ["x", "y"].map((axis) => sum((spot) => spot[axis]) / spots.length);
  const covariance = sum(({ x, y }) => (x - midX) * (y - midY));
  const angle = Math.atan2(2 * covariance, sum(({ x, y }) => (x - midX) ** 2 - (y - midY) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return spots.map(({ node, x, y }) => ({ node, x: x * cos + y * sin, y: y * cos - x * sin }));
}

// In pixels, filling a box of the window's shape that has room for all the nodes.
function stretched(spots, aspect) {
  const area = SLACK * spots.reduce((sum, { node }) => sum + (node.data("x") + GAP) * (node.data("y") + GAP), 0);
  const [long, short] = aspect >= 1 ? "xy" : "yx";
  const size = { x: Math.sqrt(area * aspect), y: Math.sqrt(area / aspect) };
  const [xs, ys] = ["x", "y"].map((axis) => evened(spots.map((spot) => spot[axis])));
  return spots.map(({ node }, at) => ({ node, [long]: xs[at] * size[long], [short]: ys[at] * size[short] }));
}

// Each value as a share from 0 to 1: halfway between its place in the range and its rank, so that crowds get room.
function evened(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const range = Math.max(sorted.at(-1) - sorted[0], 1);
  return values.map((value) => ((value - sorted[0]) / range + sorted.indexOf(value) / values.length) / 2);
}

// Moved so that the least x and y are 0.
function cornered(spots) {
  const [left, top] = ["x", "y"].map((axis) => Math.min(...spots.map((spot) => spot[axis])));
  return spots.map(({ node, x, y }) => ({ node, x: x - left, y: y - top }));
}
