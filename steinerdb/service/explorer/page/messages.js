// What stands in place of a picture: an invitation, an error, or that nothing was found. Each gives an element.

import { button, element } from "./dom.js";
import { limitsIn, replacing, withName, WITHOUT_LIMITS } from "./edits.js";
import { namesIn, VERBS } from "./verbs.js";

const OUT_OF_BUDGET = "The search gave up before it had an answer. A hub limit makes it smaller.";

const heading = (text) => element("h2", {}, text);
const paragraph = (text) => element("p", { className: "quiet" }, text);
const choices = (lead, buttons) => buttons.length > 0 && element("div", { className: "choices" }, lead, ...buttons);

export function invitation({ question, graph, change }, examples) {
  const verb = VERBS[question.verb];
  const offered = examples
    .filter((key) => !namesIn(question).includes(key))
    .map((key) => button(() => change(withName(question, key)), {}, graph.nameOf(key)));
  const icon = element("img", { src: "explorer/icon.svg", alt: "", width: 64, height: 64 });
  return element("div", {}, icon, heading(verb.title), paragraph(verb.lacks(question)), choices("Try", offered));
}

export function failure(page, error) {
  const parts = error.unresolved?.length
    ? error.unresolved.flatMap((entry) => unplaced(page, entry))
    : [heading("That did not work"), paragraph(error.message), choices("", [button(page.retry, {}, "Try again")])];
  return element("div", { className: "failure", role: "alert" }, ...parts);
}

function unplaced({ question, graph, change }, { name, reason, candidates }) {
  const title = reason === "no_carrier" ? `Nothing matches the keyword “${name}”` : `Nothing is called “${name}”`;
  const picks = candidates.map((key) => button(() => change(replacing(question, name, key)), {}, graph.nameOf(key)));
  return [
    heading(title),
    choices("Did you mean", picks) || paragraph("Check the spelling, and that this is the right graph."),
    choices("", [button(() => change(replacing(question, name)), { className: "link" }, "Leave it out")]),
  ];
}

export function nothingFound(page, { status, picture }) {
  const cause = status === "budget_exhausted" ? OUT_OF_BUDGET : VERBS[page.question.verb].whenEmpty;
  const warnings = picture.warnings.map(paragraph);
  const lift = choices("", [liftLimits(page)].filter(Boolean));
  return element("div", {}, heading("Nothing was found"), paragraph(cause), ...warnings, lift);
}

// A button, if there are any.
export function liftLimits({ question, change }) {
  return limitsIn(question) > 0 && button(() => change(WITHOUT_LIMITS), {}, "Ask without the limits");
}
