// The rules for single relationship types: a direction of its own, or never.

import { Builder } from "./builder.js";
import { byId } from "./dom.js";

const WAYS = { never: "never", out: "along the arrows", in: "against the arrows", any: "either way" };

export function rulesField({ onAdd, onChange }) {
  const [type, way] = [byId("rule-type"), byId("rule-way")];
  way.append(...Object.entries(WAYS).map(([value, text]) => new Option(text, value)));
  const builder = new Builder(byId("rule"), () => {
    onAdd({ type: type.value, way: way.value });
    return true;
  });
  return {
    offer(description) {
      const names = description?.types.map(({ name }) => name).sort();
      builder.offer("Choose a type…", names?.map((name) => new Option(name, name)));
    },
    show: (rules) => builder.show(rules, (rule) => `${rule.type}: ${WAYS[rule.way] ?? rule.way}`, onChange),
  };
}
