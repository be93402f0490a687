// What a click changes in a question. Each function gives the fields that differ.

import { namesIn, VERBS } from "./verbs.js";

const union = (...lists) => [...new Set(lists.flat())];

// Names come along to another kind of question, unless it has its own.
export function withVerb(question, verb) {
  const [names, fields] = [namesIn(question), VERBS[verb].names];
  if (verb === "context" || namesIn({ ...question, verb }).length) return { verb };
  if (verb === "connect") return { verb, name: names };
  return { verb, ...Object.fromEntries(fields.map((field, at) => [field, names.slice(at, at + 1)])) };
}

// In the first field that is empty, else in the last.
export function withName(question, name) {
  const fields = VERBS[question.verb].names;
  const field = fields.find((one) => !question[one].length) ?? fields.at(-1);
  return { [field]: ["from", "to"].includes(field) ? [name] : union(question[field], name) };
}

// Wherever the name or keyword stands. With no replacement, it is taken out.
export function replacing(question, old, ...replacement) {
  const { names, words } = VERBS[question.verb];
  const replaced = (field) => union(...question[field].map((one) => (one === old ? replacement : one)));
  return Object.fromEntries([...names, ...words, "avoid"].map((field) => [field, replaced(field)]));
}

// `named` are the keys that a question in words was found to name, which are in no field.
export function joining(question, key, named) {
  const names = question.verb === "context" ? named : namesIn(question);
  return { verb: "connect", name: union(names, key), keyword: question.verb === "connect" ? question.keyword : [] };
}

export const avoiding = (question, key) => ({ avoid: union(question.avoid, key) });

export const lookingAround = (key) => ({ verb: "context", text: "", about: [key] });

export function withRule(question, rule) {
  return { rule: [...question.rule.filter(({ type }) => type !== rule.type), rule] };
}

export const WITHOUT_LIMITS = Object.freeze({ avoid: [], direction: "any", hubs: "", rule: [], where: [] });

export function limitsIn({ avoid, direction, hubs, rule, where }) {
  return avoid.length + rule.length + where.length + Number(direction !== "any") + Number(hubs !== "");
}
