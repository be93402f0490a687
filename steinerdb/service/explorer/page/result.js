// The area of the result. It shows a message or an answer, and either may be waiting for the next.

import { card, listing } from "./details.js";
import { byId } from "./dom.js";
import { showVerdict } from "./verdict.js";

const ZOOM_STEP = 1.4; // two clicks about double the size
const SETTLING = 100; // milliseconds: a layout for each pixel of a dragged window would stall it

const roomNow = () => `${byId("stage").clientWidth} × ${byId("stage").clientHeight}`;

export class Result {
  #drawing = new Drawing(byId("canvas"), byId("legend"));
  #shown = null;
  #chosen = null;
  #room;

  constructor() {
    const { cy } = this.#drawing;
    cy.on("tap", ({ target }) => this.#choose(target === cy ? null : target.id()));
    cy.on("mouseover", "node, edge", () => byId("canvas").classList.add("over"));
    cy.on("mouseout", "node, edge", () => byId("canvas").classList.remove("over"));
    byId("zoom-in").onclick = () => this.#zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.#zoom(1 / ZOOM_STEP);
    byId("zoom-fit").onclick = () => this.#drawing.fit();
    byId("card").onkeydown = ({ key }) => key === "Escape" && this.#choose(null);
    this.#followWindow();
  }

  wait() {
    this.#setWaiting(true);
  }

  showMessage(message) {
    this.#enter(null);
    byId("message").replaceChildren(message);
  }

  // `page` has the question, its graph, and the way to change it.
  showAnswer(page, reply) {
    const { views } = reply.picture;
    const wanted = Number.parseInt(page.question.tree) || 1;
    const place = Math.max(1, Math.min(wanted, views.length)) - 1;
    this.#enter({ page, reply, view: views[place] });
    byId("message").replaceChildren();
    showVerdict(page, reply, place);
    byId("listing").replaceChildren(...listing(page, views[place], (id) => this.#choose(id)));
    this.#showCard(null);
    this.#drawing.show(views[place]);
    this.#room = roomNow();
  }

  // In a narrow window the result lies under the form.
  reveal() {
    byId("result").scrollIntoView();
  }

  // The whole picture, at twice the size of its text, so that it stays sharp in a document.
  png() {
    return this.#drawing.cy.png({ output: "blob-promise", full: true, scale: 2, bg: "white" });
  }

  #enter(shown) {
    // A button that is about to go would leave the keyboard at the top of the page.
    if (document.activeElement.closest("#message, #answer, #notes")) byId("result").focus({ preventScroll: true });
    this.#shown = shown;
    byId("verdict").hidden = byId("answer").hidden = !shown;
    this.#setWaiting(false);
  }

  #setWaiting(isWaiting) {
    byId("waiting").hidden = !isWaiting;
    byId("result").ariaBusy = isWaiting;
    byId("download").disabled = isWaiting || !this.#shown;
    if (isWaiting && document.activeElement.closest("#result")) byId("result").focus({ preventScroll: true });
    for (const id of ["verdict", "answer", "message"]) byId(id).inert = isWaiting; // they speak of the last question
  }

  #choose(id) {
    const last = this.#chosen;
    this.#showCard(id);
    this.#drawing.choose(id);
    if (id !== null) byId("card").focus();
    else if (last !== null) this.#focusRow(byId(`row-${last}`));
  }

  // An edge's row may be folded away.
  #focusRow(row) {
    (row.checkVisibility() ? row : byId("listing").querySelector("summary")).focus({ preventScroll: true });
  }

  #showCard(id) {
    const { page, reply, view } = this.#shown;
    this.#chosen = id;
    byId("card").replaceChildren(...(id === null ? [] : card(page, reply, view, id, (next) => this.#choose(next))));
    byId("card").hidden = id === null;
    byId("listing").hidden = id !== null;
  }

  #zoom(factor) {
    const { cy } = this.#drawing;
    cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  }

  // A phone's window also changes when it scrolls, which must not undo a zoom.
  #followWindow() {
    let timer;
    const rearrange = () => {
      if (!this.#shown || this.#room === roomNow()) return;
      this.#room = roomNow();
      this.#drawing.arrange();
    };
    addEventListener("resize", () => {
      clearTimeout(timer);
      timer = setTimeout(rearrange, SETTLING);
    });
  }
}
