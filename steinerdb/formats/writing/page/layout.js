// Lays out a forest in layers, so that no edges cross and no labels overlap. A run of nodes without a fork
// may fold like a snake. Of the roots, directions and folds, the one that can be drawn largest wins.
"use strict";

const WIDEST_FAN = 600; // pixels, or hundreds of parallel edges would shrink the tree to a dot

// The edges that are no part of the forest have no say, and then curve past it.
function arrangeInLayers(cy) {
  const beside = besideForest(cy).remove();
  const { roots, plan, spots } = layeredPlan(cy);
  spots.forEach(({ node, x, y }) => node.position({ x, y }));
  roots.forEach((root) => attach(root, plan));
  bend(beside.restore());
}

// The other relationships, and those that close a cycle, as the paths to two matches can.
function besideForest(cy) {
  const forest = cy.elements().not("[?other]").kruskal();
  return cy.edges().not(forest);
}

// Those between the same two nodes fan out to both sides, far enough apart for their labels.
function bend(edges) {
  const fans = new Map();
  edges.forEach((edge) => {
    const pair = [edge.source().id(), edge.target().id()].sort().join();
    if (!fans.has(pair)) fans.set(pair, []);
    fans.get(pair).push(edge);
  });
  for (const fan of fans.values()) {
    const [from, to] = [fan[0].source(), fan[0].target()];
    const [dx, dy] = ["x", "y"].map((axis) => Math.abs(from.position(axis) - to.position(axis)));
    const labels = fan.map((edge) => (edge.data("label") ? edge.data(dx > dy ? "y" : "x") : 0));
    const gap = Math.min(Math.max(...labels) + 10, WIDEST_FAN / fan.length);
    fan.forEach((edge, place) => {
      const side = (place % 2 ? -1 : 1) * (edge.source().same(from) ? 1 : -1);
      edge.data("bend", 2 * side * gap * (Math.floor(place / 2) + 1)); // a curve comes halfway to its control point
    });
  }
}

// The size that holds the label of any of them.
function largestOf(elements) {
  const largest = (side) => elements.reduce((most, element) => Math.max(most, element.data(side)), 0);
  return { x: largest("x"), y: largest("y") };
}

function layeredPlan(cy) {
  const [node, label] = [cy.nodes(), cy.edges()].map(largestOf);
  const step = { x: node.x + label.x + 44, y: node.y + label.y + 34 };
  const firsts = cy.elements().components().map((tree) => tree.nodes().min((one) => Number(one.id())).ele);
  const starts = cy.nodes().maxDegree() > 2 ? [firsts, firsts.map(centre)] : [firsts]; // a path reads from its source
  const forests = starts.map((roots) => roots.map((root) => runFrom(root, new Set())));

  let best = null;
  for (let fold = 1; fold <= 2 * Math.sqrt(cy.nodes().length); fold++) {
    for (const roots of forests) {
      for (const [along, across] of ["yx", "xy"]) {
        // Labels sit halfway along a fork's edges, where these are half as far apart as its branches.
        const gap = Math.max(node[across] + 14, 2 * label[across] + 12);
        const plan = { along, across, fold, step, gap };
        const spots = shelved(roots.map((root) => placed(root, plan)), node, cy.width() / cy.height());
        const extent = (axis) => spots.reduce((most, spot) => Math.max(most, spot[axis]), 0) + node[axis] + 40;
        const zoom = Math.min(0.9, cy.width() / extent("x"), cy.height() / extent("y"));
        if (!best || zoom > 1.1 * best.zoom) best = { roots, plan, spots, zoom }; // the plainer plan wins a near tie
      }
    }
  }
  return best;
}

// The middle of the longest path in a node's tree.
function centre(node) {
  const farthest = (root) => {
    const steps = [{ node: root, from: null }];
    for (const step of steps) {
      const onward = step.node.neighborhood("node").filter((other) => other.id() !== step.from?.node.id());
      onward.forEach((other) => void steps.push({ node: other, from: step }));
    }
    return steps.at(-1);
  };
  const path = [];
  for (let step = farthest(farthest(node).node); step; step = step.from) path.push(step.node);
  return path[Math.floor(path.length / 2)];
}

// The nodes up to the next fork or leaf, and the runs that branch off there.
function runFrom(first, seen) {
  const nodes = [];
  let next = [first];
  while (next.length === 1) {
    nodes.push(next[0]);
    seen.add(next[0].id());
    next = next[0].neighborhood("node").toArray().filter((other) => !seen.has(other.id()));
  }
  return { nodes, branches: next.map((branch) => runFrom(branch, seen)) };
}

function placed(root, { along, across, fold, step, gap }) {
  const ownWidth = (run) => (Math.min(run.nodes.length, fold) - 1) * step[across];
  const measure = (run) => (run.width = Math.max(ownWidth(run), (run.below = measureAll(run.branches))));
  const measureAll = (runs) => runs.reduce((sum, run) => sum + measure(run) + gap, -gap);
  measure(root);

  const spots = [];
  const place = (runs, start, top) => {
    for (const run of runs) {
      const margin = start + (run.width - ownWidth(run)) / 2;
      run.nodes.forEach((node, at) => {
        const row = Math.floor(at / fold);
        const column = row % 2 ? fold - 1 - (at % fold) : at % fold;
        spots.push({ node, [along]: (top + row) * step[along], [across]: margin + column * step[across] });
      });
      place(run.branches, start + (run.width - run.below) / 2, top + Math.ceil(run.nodes.length / fold));
      start += run.width + gap;
    }
  };
  place([root], 0, 0);
  return spots;
}

// Trees in rows, the tallest first, so that a forest of many takes about the shape of the window.
function shelved(trees, node, aspect) {
  const extent = (spots, axis) => spots.reduce((most, spot) => Math.max(most, spot[axis]), 0) + node[axis] + 24;
  const boxes = trees.map((spots) => ({ spots, x: extent(spots, "x"), y: extent(spots, "y") }));
  const area = boxes.reduce((sum, box) => sum + box.x * box.y, 0);
  const width = boxes.reduce((most, box) => Math.max(most, box.x), Math.sqrt(area * aspect));
  let [left, top, bottom] = [0, 0, 0];
  return boxes.sort((a, b) => b.y - a.y).flatMap((box) => {
    if (left + box.x > width) [left, top] = [0, bottom];
    const moved = box.spots.map((spot) => ({ node: spot.node, x: spot.x + left, y: spot.y + top }));
    [left, bottom] = [left + box.x, Math.max(bottom, top + box.y)];
    return moved;
  });
}

// A fork's edges run between the sides that face each other, or they would cut through neighbouring boxes.
function attach(run, plan) {
  const fork = run.nodes.at(-1);
  run.branches.forEach((branch, at) => {
    const edge = fork.edgesWith(branch.nodes[0]);
    const pin = (node, along, across) => {
      const share = { [plan.along]: along, [plan.across]: across };
      const end = edge.source().same(node) ? "source" : "target";
      edge.style(`${end}-endpoint`, `${share.x * node.data("x")}px ${share.y * node.data("y")}px`);
    };
    pin(fork, 0.5, (at + 0.5) / run.branches.length - 0.5);
    pin(branch.nodes[0], -0.5, 0);
    attach(branch, plan);
  });
}
