// One view of a picture on a canvas, and its legend. The saved page and the explorer both draw with this.
// It is no module, since the saved page holds all its scripts in one file.
"use strict";

const FONT = "Helvetica, Arial, sans-serif";
const NODE_TEXT = 14;
const EDGE_TEXT = 11;
const MOST_OTHER_LABELS = 12; // more would hide the tree, so then a hover tells what each is
const TYPE_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6d28d9", "#713f12"];
const MARKS = { terminal: "asked for", prized: "has a prize", root: "root", other: "other relationship" };
const LARGEST_ZOOM = 3;
const LARGEST_FIT = 1.25; // or a lone node would fill the window

const STYLES = {
  "node, edge": { label: "data(label)", "font-family": FONT, "text-wrap": "wrap", "line-height": 1.15 },
  node: {
    shape: "round-rectangle",
    width: "data(x)",
    height: "data(y)",
    "background-color": "#f1f5f9",
    "border-color": "#94a3b8",
    "border-width": 1,
    color: "#0f172a",
    "font-size": NODE_TEXT,
    "text-valign": "center",
  },
  "node[?prized]": { "background-color": "#fde68a", "border-color": "#d97706" },
  "node[?terminal]": { "background-color": "#1d4ed8", "border-color": "#1e3a8a", color: "white" },
  "node[?root]": { "border-color": "#0f172a", "border-width": 4 },
  "node.chosen": { "underlay-color": "#f59e0b", "underlay-opacity": 0.6, "underlay-padding": 6 },
  edge: {
    width: 1.5,
    "curve-style": "straight",
    "line-color": "#94a3b8",
    "target-arrow-shape": "triangle",
    "target-arrow-color": "#475569",
    color: "#334155",
    "font-size": EDGE_TEXT,
    "text-background-color": "white",
    "text-background-opacity": 1,
    "text-background-padding": 1,
    "text-events": "yes",
    "z-index": 1,
  },
  "edge.among-others": { width: 3, "line-color": "#475569" },
  "edge.in-network": { label: "", "line-opacity": 0.75, "curve-style": "bezier", "control-point-step-size": 12 },
  "edge.in-network:loop": { "control-point-step-size": 45, "loop-direction": "0deg", "loop-sweep": "50deg" },
  "edge[colour]": { "line-color": "data(colour)", "target-arrow-color": "data(colour)" },
  "edge[bend]": {
    "curve-style": "unbundled-bezier",
    "control-point-distances": "data(bend)",
    "control-point-weights": 0.5,
  },
  "edge[?other]": {
    width: 1,
    "line-style": "dashed",
    "line-opacity": 0.7,
    "target-arrow-color": "#94a3b8",
    color: "#94a3b8",
    "z-index": 0,
  },
  "edge.chosen": { "underlay-color": "#f59e0b", "underlay-opacity": 0.6, "underlay-padding": 4 },
  ".faded": { opacity: 0.2 },
};

class Drawing {
  #legend;
  #view = { nodes: [], edges: [] };
  #ruler = document.createElement("canvas").getContext("2d");

  constructor(container, legend) {
    const style = Object.entries(STYLES).map(([selector, style]) => ({ selector, style }));
    this.cy = cytoscape({ container, style, maxZoom: LARGEST_ZOOM, boxSelectionEnabled: false, autounselectify: true });
    this.#legend = legend;
  }

  show(view) {
    const { cy } = this;
    this.#view = view;
    cy.elements().remove();
    cy.add(view.nodes.map((node) => this.#sized(node, NODE_TEXT, 14)));
    cy.add(view.edges.map((edge) => this.#sized(edge, EDGE_TEXT, 2)));
    const others = cy.edges("[?other]");
    if (others.length) cy.edges().not(others).addClass("among-others");
    if (others.length > MOST_OTHER_LABELS) others.data("label", "");
    this.arrange();
  }

  // Lays the view out for the room that there is now.
  arrange() {
    const { cy } = this;
    cy.edges().removeClass("in-network").removeData("bend colour").removeStyle();
    this.#explain([]);
    cy.resize();
    if (!cy.edges().length) cy.layout({ name: "grid", condense: true, avoidOverlapPadding: 24, fit: false }).run();
    else if (this.#view.isNetwork && !suitsLayers(cy)) this.#arrangeAsNetwork();
    else arrangeInLayers(cy);
    this.fit();
  }

  fit() {
    this.cy.resize().fit(20).zoom(Math.min(this.cy.zoom(), LARGEST_FIT));
    this.cy.center();
  }

  // Marks a node or an edge, if there is an id, and brings it into view. In a network, what it does not touch fades.
  choose(id) {
    const { cy } = this;
    cy.elements().removeClass("chosen faded");
    const chosen = cy.getElementById(id ?? "").addClass("chosen");
    if (chosen.empty()) return;
    const [box, seen] = [chosen.boundingBox(), cy.extent()];
    if (box.x2 < seen.x1 || box.x1 > seen.x2 || box.y2 < seen.y1 || box.y1 > seen.y2) cy.center(chosen);
    if (!this.#view.isNetwork) return;
    const near = chosen.isNode() ? chosen.closedNeighborhood() : chosen.union(chosen.connectedNodes());
    cy.elements().not(near).addClass("faded");
  }

  // Labels would cover its edges, so colours tell the commonest types.
  #arrangeAsNetwork() {
    const { cy } = this;
    const byType = Map.groupBy(cy.edges().addClass("in-network").toArray(), (edge) => edge.data("type"));
    const commonest = [...byType].sort(([, a], [, b]) => b.length - a.length).slice(0, TYPE_COLOURS.length);
    commonest.forEach(([, edges], at) => cy.collection(edges).data("colour", TYPE_COLOURS[at]));
    this.#explain([...commonest.map(([type]) => type), ...(byType.size > commonest.length ? ["other types"] : [])]);
    arrangeAsNetwork(cy.resize()); // the legend may have taken room
    // Cytoscape cannot draw a curve whose control point falls within one of its nodes.
    const isLost = (edge) => !Number.isFinite(edge.sourceEndpoint().x + edge.targetEndpoint().x);
    cy.edges().filter(isLost).style("curve-style", "straight");
  }

  #explain(colouredTypes) {
    const entry = (of, text) => {
      const span = Object.assign(document.createElement("span"), { textContent: text });
      span.dataset.of = of;
      return span;
    };
    const marks = Object.entries(MARKS).filter(([mark]) => this.cy.elements(`[?${mark}]`).nonempty());
    const types = colouredTypes.map((type) => entry("type", type));
    types.forEach((span, at) => span.style.setProperty("--colour", TYPE_COLOURS[at] ?? "#94a3b8"));
    this.#legend.replaceChildren(...marks.map(([mark, text]) => entry(mark, text)), ...types);
  }

  // An element whose `x` and `y` are the size of its label.
  #sized(data, size, padding) {
    this.#ruler.font = `${size}px ${FONT}`;
    const lines = data.label.split("\n");
    const widest = Math.max(...lines.map((line) => this.#ruler.measureText(line).width));
    return { data: { ...data, x: widest + 1.5 * padding, y: lines.length * size * 1.15 + padding } };
  }
}
