// What the rules for types and the conditions share: a chip for each, and a row of controls that makes the next.

import { chip } from "./dom.js";

export class Builder {
  #chips;
  #controls;

  // The first control is a choice, and the others wake once it is made. `onAdd` tells whether it took them.
  constructor(fieldset, onAdd) {
    this.#chips = fieldset.querySelector(".chips");
    this.#controls = [...fieldset.querySelector(".builder").children];
    const [choice, add] = [this.#controls[0], this.#controls.at(-1)];
    choice.addEventListener("change", () => this.#wake());
    add.onclick = () => {
      if (!onAdd()) return;
      choice.value = "";
      choice.focus();
      this.#wake();
    };
    fieldset.onkeydown = (event) => {
      if (event.key !== "Enter" || !event.target.matches("input")) return;
      event.preventDefault();
      add.click();
    };
  }

  // `options` is missing while they are not known.
  offer(prompt, options) {
    const [choice] = this.#controls;
    const otherwise = options ? "This graph has none" : "Not known yet";
    choice.replaceChildren(new Option(options?.length ? prompt : otherwise, ""), ...(options ?? []));
    choice.disabled = !options?.length;
    this.#wake();
  }

  show(items, textOf, onChange) {
    const remove = (at) => {
      this.#controls[0].focus();
      onChange(items.toSpliced(at, 1));
    };
    this.#chips.replaceChildren(...items.map((item, at) => chip(textOf(item), () => remove(at))));
  }

  #wake() {
    const [choice, ...others] = this.#controls;
    for (const control of others) control.hidden = !choice.value;
  }
}
