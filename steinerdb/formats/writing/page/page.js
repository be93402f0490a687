// The saved page: the switch between trees, and the card on hover. Users' text is never read as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const answer = JSON.parse(byId("answer").textContent);
const card = byId("card");
const drawing = new Drawing(byId("graph"), byId("legend"));
const { cy } = drawing;

function show(chosen) {
  [...byId("trees").children].forEach((button, at) => button.setAttribute("aria-pressed", at === chosen));
  card.hidden = true;
  drawing.show(answer.views[chosen]);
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
  const panel = Object.assign(byId("left-out"), { hidden: false, ontoggle: () => drawing.arrange() });
  panel.querySelector("summary").textContent = answer.leftOut.heading;
  fill(panel.querySelector("table"), answer.leftOut.rows);
}
cy.on("mouseover tap", "node, edge", describe);
cy.on("mouseout drag viewport tapstart", () => (card.hidden = true));
cy.on("tap", ({ target }) => answer.views[0].isNetwork && drawing.choose(target === cy ? null : target.id()));
addEventListener("resize", () => drawing.arrange()); // a notebook may load the page before it has any room
show(0);
