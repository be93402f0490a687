// A text field with suggestions, by the ARIA combobox pattern. Enter takes the marked one, or else the text as typed.

import { element } from "./dom.js";
import { onlyLatest } from "./service.js";

const PAUSE = 150; // milliseconds without a key before asking: about the gap between two keys of a quick typist

export class Combobox {
  #input;
  #list;
  #note;
  #suggest;
  #onTake;
  #options = [];
  #marked = -1;
  #timer;
  #newSignal = onlyLatest();

  // `suggest(text, signal)` promises a list of { value, text, detail }. `whenNone` is said if that is empty.
  constructor(input, { suggest, whenNone, onTake }) {
    [this.#input, this.#suggest, this.#onTake] = [input, suggest, onTake];
    this.#list = element("ul", { id: `${input.id}-options`, role: "listbox", ariaLabel: "Suggestions", hidden: true });
    this.#note = element("p", { role: "status" });
    const popup = element("div", { className: "popup" }, this.#list, this.#note);
    popup.onmousedown = (event) => event.preventDefault(); // or the field would lose the focus, and close it
    input.after(popup);
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: false });
    Object.assign(input, { autocomplete: "off", spellcheck: false });
    input.setAttribute("aria-controls", this.#list.id);
    input.oninput = () => this.#schedule(whenNone);
    input.onblur = () => this.#close();
    input.addEventListener("keydown", (event) => this.#press(event, whenNone));
  }

  // Empties the field, and gives what it held.
  takeText() {
    const text = this.#input.value.trim();
    this.#input.value = "";
    this.#close();
    return text;
  }

  #schedule(whenNone) {
    const text = this.#input.value.trim();
    if (!text) return this.#close();
    const signal = this.#dropPending();
    this.#mark(-1);
    this.#timer = setTimeout(async () => {
      try {
        const options = await this.#suggest(text, signal);
        if (!signal.aborted) this.#open(options, options.length ? "" : whenNone);
      } catch (error) {
        if (!signal.aborted) this.#open([], error.message);
      }
    }, PAUSE);
  }

  #dropPending() {
    clearTimeout(this.#timer);
    return this.#newSignal();
  }

  #press(event, whenNone) {
    if (event.isComposing) return;
    const count = this.#options.length;
    if (event.key === "ArrowDown" && !count) this.#schedule(whenNone);
    else if (event.key === "ArrowDown") this.#mark((this.#marked + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#mark((this.#marked > 0 ? this.#marked : count) - 1);
    else if (event.key === "Escape") this.#close();
    else if (event.key === "Enter" && this.#input.value.trim()) this.#take(this.#options[this.#marked]);
    else return;
    event.preventDefault();
  }

  #take(option) {
    const text = this.takeText();
    this.#onTake(option?.value ?? text);
  }

  #open(options, note) {
    this.#options = options;
    this.#list.replaceChildren(...options.map((option, at) => this.#row(option, at)));
    this.#list.hidden = !options.length;
    this.#input.ariaExpanded = options.length > 0;
    this.#note.textContent = note;
    this.#mark(-1);
  }

  #close() {
    this.#dropPending();
    this.#open([], "");
  }

  #row(option, at) {
    const properties = { id: `${this.#list.id}-${at}`, role: "option", onclick: () => this.#take(option) };
    return element("li", properties, element("span", {}, option.text), element("small", {}, option.detail));
  }

  #mark(at) {
    this.#marked = at;
    const rows = [...this.#list.children];
    rows.forEach((row, place) => (row.ariaSelected = place === at));
    rows[at]?.scrollIntoView({ block: "nearest" });
    if (rows[at]) this.#input.setAttribute("aria-activedescendant", rows[at].id);
    else this.#input.removeAttribute("aria-activedescendant");
  }
}
