// The switch between trees, the drawing, and the card on hover. Users' text goes only into text nodes and the canvas.
"use strict";

const byId = (id) => document.getElementById(id);
const answer = JSON.parse(byId("answer").textContent);
const card = byId("card");
const FONT = "Helvetica, Arial, sans-serif";
const NODE_TEXT = 14;
const EDGE_TEXT = 11;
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
    .selector("node[?terminal]")
    .style({ "background-color": "#1d4ed8", "border-color": "#1e3a8a", color: "white" })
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
  byId("legend").hidden = !nodes.some((node) => node.terminal);
  card.hidden = true;
  cy.elements().remove();
  cy.add([...nodes.map((node) => sized(node, NODE_TEXT, 14)), ...edges.map((edge) => sized(edge, EDGE_TEXT, 2))]);
  draw();
}

function draw() {
  cy.resize();
  if (cy.edges().length) arrange(cy);
  else cy.layout({ name: "grid", condense: true, avoidOverlapPadding: 24, fit: false }).run();
  cy.fit(20).zoom(Math.min(cy.zoom(), 1.25));
  cy.center();
}

function describe({ target, renderedPosition }) {
  card.replaceChildren();
  for (const part of ["fields", "properties"]) {
    const rows = Object.assign(card.createTBody(), { className: part });
    for (const cells of target.data(part)) {
      const row = rows.insertRow();
      cells.forEach((text) => (row.insertCell().textContent = text));
    }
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
cy.on("mouseover tap", "node, edge", describe);
cy.on("mouseout drag viewport tapstart", () => (card.hidden = true));
addEventListener("resize", draw); // a notebook may load the page before it has any room
show(0);
