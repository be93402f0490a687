// Above the picture: what the answer is worth, the steps between its trees, and how the question was understood.

import { byId, element } from "./dom.js";
import { spells } from "./graph.js";
import { liftLimits } from "./messages.js";
import { VERBS } from "./verbs.js";

export function showVerdict(page, reply, place) {
  const { summary, views } = reply.picture;
  const { title, nearness } = views[place];
  const isApart = reply.status === "disconnected";
  byId("headline").textContent = isApart ? "Not connected" : title || summary;
  byId("summary").textContent = isApart ? `${VERBS.connect.whenEmpty} These are the parts.` : title && summary;
  Object.assign(byId("nearness"), { textContent: nearness?.text ?? "", className: nearness?.isBest ? "best" : "" });
  showStepper(page, place, views.length);
  const lift = isApart && liftLimits(page);
  const warnings = reply.picture.warnings.map((text) => element("li", { className: "warning" }, text));
  byId("notes").replaceChildren(...takenFor(page, reply), ...warnings, ...(lift ? [element("li", {}, lift)] : []));
}

function showStepper({ change }, place, count) {
  byId("stepper").hidden = count < 2;
  byId("place").textContent = `${place + 1} of ${count}`;
  for (const [id, to] of Object.entries({ previous: place - 1, next: place + 1 })) {
    const isThere = to >= 0 && to < count;
    byId(id).ariaDisabled = !isThere; // `disabled` would drop the keyboard's focus at the last tree
    byId(id).onclick = () => isThere && change({ tree: String(to + 1) });
  }
}

function takenFor({ graph }, { resolved }) {
  return resolved
    .filter(({ name, key }) => name !== key && !spells(name, graph.nameOf(key)))
    .map(({ name, key }) => element("li", {}, `Took “${name}” for `, element("strong", {}, graph.nameOf(key))));
}
