// Making elements. Text only ever becomes a text node, so nothing from a graph or an address is read as markup.

export const byId = (id) => document.getElementById(id);

// Children that are false, null or empty are left out.
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function button(onclick, properties, ...children) {
  return element("button", { type: "button", onclick, ...properties }, ...children);
}

// A line of a list, with a smaller detail.
export function row(onclick, text, detail, properties = {}) {
  return button(onclick, { className: "row", ...properties }, element("span", {}, text), element("small", {}, detail));
}

export function chip(text, onRemove) {
  const remove = button(onRemove, { ariaLabel: `Remove ${text}` }, "×");
  return element("li", { className: "chip" }, element("span", {}, text), remove);
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
