// Lays out a forest in layers, so that no edges cross and no labels overlap. A run of nodes without a fork
// may fold like a snake. Of the roots, directions and folds, the one that can be drawn largest wins.
"use strict";

function arrange(cy) {
  const largest = (items, side) => items.reduce((most, item) => Math.max(most, item.data(side)), 0);
  const [node, label] = [cy.nodes(), cy.edges()].map((all) => ({ x: largest(all, "x"), y: largest(all, "y") }));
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
        const spots = placed(roots, plan);
        const extent = (axis) => spots.reduce((most, spot) => Math.max(most, spot[axis]), 0) + node[axis] + 40;
        const zoom = Math.min(0.9, cy.width() / extent("x"), cy.height() / extent("y"));
        if (!best || zoom > 1.1 * best.zoom) best = { roots, plan, spots, zoom }; // the plainer plan wins a near tie
      }
    }
  }
  best.spots.forEach(({ node, x, y }) => node.position({ x, y }));
  cy.edges().removeStyle();
  best.roots.forEach((root) => attach(root, best.plan));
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

function placed(roots, { along, across, fold, step, gap }) {
  const ownWidth = (run) => (Math.min(run.nodes.length, fold) - 1) * step[across];
  const measure = (run) => (run.width = Math.max(ownWidth(run), (run.below = measureAll(run.branches))));
  const measureAll = (runs) => runs.reduce((sum, run) => sum + measure(run) + gap, -gap);
  measureAll(roots);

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
  place(roots, 0, 0);
  return spots;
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
