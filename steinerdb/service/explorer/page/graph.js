// What the page knows of one graph: its description, and what its nodes are called.
// A question holds keys, which may mean nothing to people.

import { find, get } from "./service.js";

const SUGGESTIONS = 8;

// Whether the text is this name, alone or as in Label:property=name.
export const spells = (text, name) => text === name || text.endsWith(`=${name}`);

export class Graph {
  #names = new Map();

  constructor(name) {
    this.name = name;
    this.described = get(name ? `describe?${new URLSearchParams({ graph: name })}` : "describe");
  }

  nameOf(key) {
    return this.#names.get(key) ?? key;
  }

  remember(nodes) {
    for (const { key, name } of nodes) this.#names.set(key, name ?? key);
  }

  // Looks up the keys that no answer or suggestion has named, one at a time, since the service limits its load.
  async learn(keys, signal) {
    for (const key of keys) {
      if (this.#names.has(key)) continue;
      const [node] = await find(this.name, key, 1, signal).catch(() => []);
      if (signal.aborted) return;
      this.#names.set(key, node?.name && (node.key === key || spells(key, node.name)) ? node.name : key);
    }
  }

  // What tells a node from others of its name. A loaded graph's own label is on every node.
  detailOf({ key, name, element_id, labels }) {
    const tellsMore = name && key !== element_id && !spells(key, name);
    return [tellsMore && key, ...labels.filter((label) => label !== this.name)].filter(Boolean).join(" · ");
  }

  async suggestNames(text, signal) {
    const nodes = await find(this.name, text, SUGGESTIONS, signal);
    this.remember(nodes);
    return nodes.map((node) => ({ value: node.key, text: node.name ?? node.key, detail: this.detailOf(node) }));
  }

  // Any word will do as a keyword. Those that nobody could guess are the labels.
  async suggestLabels(text) {
    const sought = text.replace(/^:/, "").toLowerCase();
    const { labels } = await this.described;
    return labels
      .filter(({ name }) => name !== this.name && !/\s/.test(name) && name.toLowerCase().includes(sought))
      .slice(0, SUGGESTIONS)
      .map(({ name }) => ({ value: `:${name}`, text: name, detail: "any node of this kind" }));
  }
}
