// A question as the request that asks it.

import { numberIn, valueOf } from "./values.js";
import { VERBS } from "./verbs.js";

// `described` is a promise of the graph's description. Only a direction with exceptions waits for it.
export async function requestOf(question, described) {
  const { graph, verb, avoid, hubs, rule, where } = question;
  const types = rule.filter(({ way }) => way === "never").map(({ type }) => type);
  return {
    graph: graph || null,
    ...VERBS[verb].fields(question),
    match: "closest", // a name that was picked is a key, which fits exactly
    properties: "all",
    avoid: { nodes: avoid, types },
    direction: await directionOf(question, described),
    max_degree: numberIn(hubs),
    where: where.map(conditionOf),
  };
}

async function directionOf({ direction, rule }, described) {
  const exceptions = rule.filter(({ way }) => way !== "never").map(({ type, way }) => [type, way]);
  if (!exceptions.length) return direction;
  const all = direction === "any" ? [] : (await described).types.map(({ name }) => [name, direction]);
  return Object.fromEntries([...all, ...exceptions]);
}

function conditionOf(condition) {
  const { on, subject, property, op } = condition;
  return { [on === "label" ? "label" : "type"]: subject, property, op, value: valueOf(condition) };
}
