// The conditions of `where`, made from the properties that the graph's description lists.

import { Builder } from "./builder.js";
import { byId, element } from "./dom.js";
import { isList, isNumber, itemsOf } from "./values.js";

const WORDS = {
  "=": "is",
  "<>": "is not",
  ">=": "is at least",
  "<=": "is at most",
  ">": "is above",
  "<": "is below",
  in: "is one of",
  "not in": "is none of",
  contains: "contains",
  "starts with": "starts with",
  "ends with": "ends with",
};
const ORDERS = [">=", "<=", ">", "<"];
const EQUALITIES = ["=", "<>", "in", "not in"];
const KINDS = {
  number: { ops: [...ORDERS, ...EQUALITIES], wanted: "a number", fits: isNumber },
  boolean: { ops: ["="], wanted: "true or false", fits: (text) => /^(true|false)$/i.test(text) },
  time: { ops: [...ORDERS, ...EQUALITIES], wanted: "a time, as 2024-05-01", fits: Boolean },
  text: { ops: [...EQUALITIES, "contains", "starts with", "ends with", ...ORDERS], wanted: "text", fits: Boolean },
};

// From the description's word for it, such as "float or integer". Null for what no condition can compare.
function kindOf(described) {
  const all = (...words) => described.split(" or ").every((word) => words.includes(word));
  if (all("integer", "float")) return "number";
  if (all("boolean")) return "boolean";
  if (all("date", "datetime", "time", "duration")) return "time";
  return all("list", "point", "other") ? null : "text";
}

function group(on, { name: subject, properties }) {
  const options = Object.entries(properties)
    .map(([property, described]) => ({ on, subject, property, kind: kindOf(described) }))
    .filter(({ kind }) => kind)
    .map((choice) => new Option(`${subject} · ${choice.property}`, JSON.stringify(choice)));
  const label = `${subject} ${on === "type" ? "relationships" : "nodes"}`;
  return options.length ? [element("optgroup", { label }, ...options)] : [];
}

function groupsOf({ types, labels }) {
  return [...types.flatMap((type) => group("type", type)), ...labels.flatMap((label) => group("label", label))];
}

const textOf = ({ subject, property, op, value }) => `${subject} · ${property} ${WORDS[op] ?? op} ${value}`;

export function conditionsField({ onAdd, onChange }) {
  const [property, op, value] = ["property", "op", "value"].map((part) => byId(`where-${part}`));
  const chosen = () => JSON.parse(property.value);
  const wanted = () => KINDS[chosen().kind].wanted + (isList(op.value) ? ", with commas" : "");

  const builder = new Builder(byId("where"), () => {
    const condition = { ...chosen(), op: op.value, value: value.value.trim() };
    value.setCustomValidity(itemsOf(condition).every(KINDS[condition.kind].fits) ? "" : `Type ${wanted()}.`);
    if (!value.reportValidity()) return false;
    onAdd(condition);
    return true;
  });
  property.onchange = () => {
    if (!property.value) return;
    op.replaceChildren(...KINDS[chosen().kind].ops.map((one) => new Option(WORDS[one], one)));
    Object.assign(value, { value: "", placeholder: wanted() });
  };
  op.onchange = () => (value.placeholder = wanted());
  value.oninput = () => value.setCustomValidity("");

  return {
    offer: (description) => builder.offer("Choose a property…", description && groupsOf(description)),
    show: (conditions) => builder.show(conditions, textOf, onChange),
  };
}
