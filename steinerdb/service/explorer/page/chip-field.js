// A field of names or keywords: a chip for each, and a combobox for the next.

import { Combobox } from "./combobox.js";
import { chip, element } from "./dom.js";

export class ChipField {
  #input;
  #chips = element("ul", { className: "chips" });
  #combobox;
  #isSingle;
  #onChange;
  #values = [];

  // In a field that `isSingle`, a new value replaces the old. `suggesting` is for the combobox.
  constructor(input, { isSingle, onChange, ...suggesting }) {
    [this.#input, this.#isSingle, this.#onChange] = [input, isSingle, onChange];
    const box = element("div", { className: "chip-field" }, this.#chips);
    box.onclick = ({ target }) => target === box && input.focus();
    input.replaceWith(box);
    box.append(input);
    this.#combobox = new Combobox(input, { ...suggesting, onTake: (value) => onChange(this.#with(value)) });
    input.addEventListener("keydown", ({ key, repeat }) => {
      if (key === "Backspace" && !repeat && !input.value && this.#values.length) onChange(this.#values.slice(0, -1));
    });
  }

  show(values, textOf) {
    const texts = values.map(textOf);
    const shown = [...this.#chips.children].map((one) => one.firstChild.textContent);
    this.#values = values;
    this.#input.classList.toggle("full", this.#isSingle && values.length > 0);
    if (JSON.stringify(texts) === JSON.stringify(shown)) return; // new chips would take the focus from an old one
    this.#chips.replaceChildren(...texts.map((text, at) => chip(text, () => this.#remove(at))));
  }

  // Its values, with any text that was typed and not yet entered.
  takeValues() {
    const text = this.#combobox.takeText();
    return text ? this.#with(text) : this.#values;
  }

  #with(value) {
    return this.#isSingle ? [value] : [...new Set([...this.#values, value])];
  }

  #remove(at) {
    this.#input.focus();
    this.#onChange(this.#values.toSpliced(at, 1));
  }
}
