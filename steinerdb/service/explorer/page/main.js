// The page's one loop: a change goes into the address, and the form and the result then show what the address asks.

import { addressOf, BLANK, questionAt } from "./address.js";
import { byId } from "./dom.js";
import { Form } from "./form.js";
import { Graph } from "./graph.js";
import { failure, invitation, nothingFound } from "./messages.js";
import { requestOf } from "./request.js";
import { Result } from "./result.js";
import { get, onlyLatest, post } from "./service.js";
import { offerSharing } from "./sharing.js";
import { namesIn, VERBS } from "./verbs.js";

const EXAMPLES = 4; // names to try: each costs a look-up

const form = new Form({ onChange: change, onSubmit: askAgain });
const result = new Result();
const newSignal = onlyLatest();
let graphNames = null;
let graph = null;
let question = BLANK;
let answered = null; // the last request and its reply, which holds all the trees to step through

function change(changes) {
  const address = addressOf({ ...question, tree: BLANK.tree, ...changes });
  if (address !== addressOf(question)) history.pushState(null, "", address);
  show();
}

function askAgain(changes) {
  answered = null;
  change(changes);
  result.reveal();
}

function retry() {
  graph = null; // its description may be what failed
  askAgain({});
}

async function show() {
  const signal = newSignal();
  question = questionAt(location.hash);
  try {
    graphNames ??= (await get("graphs", signal)).graphs;
    showForm();
    const page = { question, graph, change, retry };
    await (VERBS[question.verb].lacks(question) ? invite(page, signal) : ask(page, signal));
  } catch (error) {
    await graph?.learn(error.unresolved?.flatMap(({ candidates }) => candidates) ?? [], signal);
    if (!signal.aborted) result.showMessage(failure({ question, graph, change, retry }, error));
  }
  await graph?.learn([...namesIn(question), ...question.avoid], signal);
  if (graph) form.showChips();
}

function showForm() {
  question.graph ||= graphNames[0] ?? "";
  history.replaceState(null, "", addressOf(question)); // so that a link names its graph
  if (graph?.name !== question.graph) graph = new Graph(question.graph);
  const names = new Set([...graphNames, question.graph]);
  byId("graph").replaceChildren(...[...names].map((name) => new Option(name || "the default graph", name)));
  byId("graph").value = question.graph;
  form.show(question, graph);
}

async function invite(page, signal) {
  document.title = "steinerdb";
  result.showMessage(invitation(page, []));
  const examples = (await page.graph.described).examples.slice(0, EXAMPLES);
  await page.graph.learn(examples, signal);
  if (!signal.aborted) result.showMessage(invitation(page, examples));
}

async function ask(page, signal) {
  const { verb } = page.question;
  const asked = addressOf({ ...page.question, tree: BLANK.tree });
  if (answered?.asked !== asked) {
    result.wait();
    const request = await requestOf(page.question, page.graph.described);
    const reply = await (await post(`explorer/${verb}`, request, signal)).json();
    for (const view of reply.picture.views) page.graph.remember(view.nodes);
    await page.graph.learn(reply.resolved.map(({ key }) => key), signal);
    if (signal.aborted) return;
    answered = { asked, verb, request, reply };
  }
  const { reply } = answered;
  const names = namesIn(page.question).map((key) => page.graph.nameOf(key));
  document.title = `${names.join(", ") || reply.picture.summary} – steinerdb`;
  if (reply.picture.views[0].nodes.length) result.showAnswer(page, reply);
  else result.showMessage(nothingFound(page, reply));
}

async function fileOf(extension) {
  if (extension === "png") return result.png();
  return (await post(`explorer/${answered.verb}/${extension}`, answered.request)).blob();
}

byId("graph").onchange = ({ target }) => change({ ...BLANK, graph: target.value, verb: question.verb });
addEventListener("popstate", show);
offerSharing(fileOf);
await show();
if (answered) result.reveal(); // someone followed a link to it
