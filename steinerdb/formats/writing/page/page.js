// The switch between trees, the drawing, and the card on hover. Users' text goes only into text nodes and the canvas.
"use strict";

const byId = (id) => document.getElementById(id);
const answer = JSON.parse(byId("answer").textContent);
const card = byId("card");
const FONT = "Helvetica, Arial, sans-serif";
const NODE_TEXT = 14;
const EDGE_TEXT = 11;
const MOST_OTHER_LABELS = 12; // more would hide the tree, so then a hover tells what each is
const ruler = document.createElement("canvas").getContext("2d");

const cy = cytoscape({
  container: byId("graph"),
  maxZoom: 3,
  boxSelectionEnabled: false,
  autounselectify: true,
  style: cytoscape
    .stylesheet()
    .selector("node, edge")
    .style({ label: "data(label)", "font-family": FONT, "text-wrap": "wrap", "line-height": 1.15 })
    .selector("node")
    .style({
      shape: "round-rectangle",
      width: "data(x)",
      height: "data(y)",
      "background-color": "#f1f5f9",
      "border-color": "#94a3b8",
      "border-width": 1,
      color: "#0f172a",
      "font-size": NODE_TEXT,
      "text-valign": "center",
    })
    .selector("node[?prized]")
    .style({ "background-color": "#fde68a", "border-color": "#d97706" })
    .selector("node[?terminal]")
    .style({ "background-color": "#1d4ed8", "border-color": "#1e3a8a", color: "white" })
    .selector("node[?root]")
    .style({ "border-color": "#0f172a", "border-width": 4 })
    .selector("edge")
    .style({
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
    })
    .selector("edge.among-others")
    .style({ width: 3, "line-color": "#475569" })
    .selector("edge[bend]")
    .style({ "curve-style": "unbundled-bezier", "control-point-distances": "data(bend)", "control-point-weights": 0.5 })
    .selector("edge[?other]")
    .style({
      width: 1,
      "line-style": "dashed",
      "line-opacity": 0.7,
      "target-arrow-color": "#94a3b8",
      color: "#94a3b8",
      "z-index": 0,
    }),
});

// An element whose `x` and `y` are the size of its label.
function sized(data, size, padding) {
  ruler.font = `${size}px ${FONT}`;
  const lines = data.label.split("\n");
  const widest = Math.max(...lines.map((line) => ruler.measureText(line).width));
  return { data: { ...data, x: widest + 1.5 * padding, y: lines.length * size * 1.15 + padding } };
}

function show(chosen) {
  const { nodes, edges } = answer.views[chosen];
  [...byId("trees").children].forEach((button, at) => button.setAttribute("aria-pressed", at === chosen));
  for (const entry of byId("legend").children) entry.hidden = ![...nodes, ...edges].some((one) => one[entry.dataset.of]);
  card.hidden = true;
  cy.elements().remove();
  cy.add([...nodes.map((node) => sized(node, NODE_TEXT, 14)), ...edges.map((edge) => sized(edge, EDGE_TEXT, 2))]);
  const others = cy.edges("[?other]");
  if (others.length) cy.edges().not(others).addClass("among-others");
  if (others.length > MOST_OTHER_LABELS) others.data("label", "");
  draw();
}

function draw() {
  cy.resize();
  if (cy.edges().length) arrange(cy);
  else cy.layout({ name: "grid", condense: true, avoidOverlapPadding: 24, fit: false }).run();
  cy.fit(20).zoom(Math.min(cy.zoom(), 1.25));
  cy.center();
}

function fill(table, rows) {
  for (const cells of rows) {
    const row = table.insertRow();
    cells.forEach((text) => (row.insertCell().textContent = text));
  }
}

function describe({ target, renderedPosition }) {
  card.replaceChildren();
  for (const part of ["fields", "properties"]) {
    fill(Object.assign(card.createTBody(), { className: part }), target.data(part));
  }
  card.hidden = false;
  card.style.left = card.style.top = 0; // its size is measured where nothing squeezes it
  const within = (wanted, room) => `${Math.max(0, Math.min(wanted + 14, room - 4))}px`;
  const left = within(renderedPosition.x, innerWidth - card.offsetWidth);
  const top = within(renderedPosition.y + byId("graph").offsetTop, innerHeight - card.offsetHeight);
  Object.assign(card.style, { left, top });
}

document.title = `steinerdb: ${answer.summary}`;
byId("summary").textContent = answer.summary;
byId("warnings").textContent = answer.warnings.join("\n");
if (answer.views.length > 1) {
  answer.views.forEach(({ title }, at) => {
    const button = Object.assign(document.createElement("button"), { textContent: title, onclick: () => show(at) });
    byId("trees").append(button);
  });
}
if (answer.leftOut) {
  const panel = Object.assign(byId("left-out"), { hidden: false, ontoggle: draw });
  panel.querySelector("summary").textContent = answer.leftOut.heading;
  fill(panel.querySelector("table"), answer.leftOut.rows);
}
cy.on("mouseover tap", "node, edge", describe);
cy.on("mouseout drag viewport tapstart", () => (card.hidden = true));
addEventListener("resize", draw); // a notebook may load the page before it has any room
show(0);
