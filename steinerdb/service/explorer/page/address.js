// A question is all that the form holds. It lives in the address, after the #, which no server is sent.
import { VERBS } from "./verbs.js";

// Each field with its default. All are text or lists of text, but for the two in RECORDS.
export const BLANK = Object.freeze({
  graph: "",
  verb: "connect",
  name: [],
  keyword: [],
  from: [],
  to: [],
  sought: [],
  count: "",
  text: "",
  about: [],
  nodes: "",
  avoid: [],
  direction: "any",
  hubs: "",
  rule: [],
  where: [],
  tree: "1",
});

// Lists of objects, with the parts of each. In the address one is a JSON list of these parts, all of them text.
const RECORDS = { rule: ["type", "way"], where: ["on", "subject", "property", "op", "value", "kind"] };

export function addressOf(question) {
  const parameters = new URLSearchParams();
  for (const [field, blank] of Object.entries(BLANK)) {
    for (const value of [question[field]].flat()) {
      if (field in RECORDS) parameters.append(field, JSON.stringify(RECORDS[field].map((part) => value[part])));
      else if (value !== blank) parameters.append(field, value);
    }
  }
  return `#${parameters}`;
}

// Anyone can write an address, so what makes no sense in it is left out.
export function questionAt(address) {
  const parameters = new URLSearchParams(address.replace(/^#/, ""));
  const question = {};
  for (const [field, blank] of Object.entries(BLANK)) {
    const values = parameters.getAll(field).filter(Boolean);
    if (field in RECORDS) question[field] = values.flatMap((text) => recordsIn(text, RECORDS[field]));
    else question[field] = Array.isArray(blank) ? values : (values[0] ?? blank);
  }
  return Object.hasOwn(VERBS, question.verb) ? question : { ...question, verb: BLANK.verb };
}

function recordsIn(text, parts) {
  try {
    const values = JSON.parse(text);
    const isWhole = values.length === parts.length && values.every((value) => typeof value === "string");
    return isWhole ? [Object.fromEntries(parts.map((part, at) => [part, values[at]]))] : [];
  } catch {
    return [];
  }
}
