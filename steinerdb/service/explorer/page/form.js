// The form. It shows a question and reports changes to it, but keeps none of its own.

import { ChipField } from "./chip-field.js";
import { conditionsField } from "./conditions.js";
import { byId, counted } from "./dom.js";
import { limitsIn, withRule, withVerb } from "./edits.js";
import { rulesField } from "./rules.js";

const NAME_FIELDS = ["name", "from", "to", "about", "avoid"];
const WORD_FIELDS = ["keyword", "sought"];
const SINGLE_FIELDS = ["from", "to", "sought"];
const PLAIN_FIELDS = ["text", "count", "nodes", "direction", "hubs"];

export class Form {
  #form = byId("question");
  #chipFields = new Map();
  #rules;
  #conditions;
  #question;
  #graph;

  // Both take the fields that differ. `onSubmit` is also called if none does.
  constructor({ onChange, onSubmit }) {
    const typed = () => Object.fromEntries(PLAIN_FIELDS.map((field) => [field, byId(field).value.trim()]));
    const change = (changes) => onChange({ ...typed(), ...changes });
    for (const field of [...NAME_FIELDS, ...WORD_FIELDS]) this.#addChipField(field, change);
    for (const field of PLAIN_FIELDS.filter((one) => one !== "text")) byId(field).onchange = () => change({});
    this.#rules = rulesField({
      onAdd: (rule) => change(withRule(this.#question, rule)),
      onChange: (rule) => change({ rule }),
    });
    this.#conditions = conditionsField({
      onAdd: (condition) => change({ where: [...this.#question.where, condition] }),
      onChange: (where) => change({ where }),
    });
    byId("verbs").onchange = ({ target }) => change(withVerb(this.#question, target.value));
    byId("text").onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
      event.preventDefault();
      this.#form.requestSubmit();
    };
    this.#form.onsubmit = (event) => {
      event.preventDefault();
      const entered = [...this.#chipFields].map(([field, chipField]) => [field, chipField.takeValues()]);
      onSubmit({ ...typed(), ...Object.fromEntries(entered) });
    };
  }

  show(question, graph) {
    const limits = limitsIn(question);
    if (limits > (this.#question ? limitsIn(this.#question) : 0)) byId("limits").open = true;
    if (graph !== this.#graph) this.#offerChoicesOf(graph);
    [this.#question, this.#graph] = [question, graph];
    this.#form.inert = false;
    this.#form.elements.verb.value = question.verb;
    for (const part of this.#form.querySelectorAll("[data-verbs]")) {
      part.hidden = !part.dataset.verbs.split(" ").includes(question.verb);
    }
    for (const field of PLAIN_FIELDS) byId(field).value = question[field];
    byId("limit-count").textContent = limits || "";
    this.#rules.show(question.rule);
    this.#conditions.show(question.where);
    this.showChips();
  }

  // Again, once more names are known.
  showChips() {
    for (const [field, chipField] of this.#chipFields) {
      const textOf = WORD_FIELDS.includes(field) ? String : (key) => this.#graph.nameOf(key);
      chipField.show(this.#question[field], textOf);
    }
  }

  #addChipField(field, change) {
    const suggesting = WORD_FIELDS.includes(field)
      ? { suggest: (text) => this.#graph.suggestLabels(text), whenNone: "Press Enter to add it." }
      : { suggest: (text, signal) => this.#graph.suggestNames(text, signal), whenNone: "No name is like this." };
    const [isSingle, onChange] = [SINGLE_FIELDS.includes(field), (values) => change({ [field]: values })];
    this.#chipFields.set(field, new ChipField(byId(field), { isSingle, onChange, ...suggesting }));
  }

  async #offerChoicesOf(graph) {
    const offer = (description, size) => {
      this.#rules.offer(description);
      this.#conditions.offer(description);
      byId("graph-size").textContent = size;
    };
    offer(null, "");
    const description = await graph.described.catch(() => null); // the result tells of a fault
    if (!description || graph !== this.#graph) return;
    const { nodes, relationships } = description;
    const isCounted = nodes !== null && relationships !== null;
    offer(description, isCounted ? `${counted(nodes, "node")}, ${counted(relationships, "relationship")}` : "");
  }
}
