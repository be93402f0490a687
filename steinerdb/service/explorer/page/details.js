// Beside the picture: its nodes as a list, which is the keyboard's way to them, or the card of one node or edge.

import { button, counted, element, row } from "./dom.js";
import { avoiding, joining, lookingAround, replacing, withRule } from "./edits.js";

const IN_THE_TITLE = ["name", "labels", "type", "source", "target"]; // fields that a card has said already

export function listing({ graph }, view, choose) {
  const nodeRow = (node) => {
    const properties = { id: `row-${node.id}`, className: node.terminal ? "row node terminal" : "row node" };
    const detail = [node.distance && `at ${node.distance}`, graph.detailOf(node)].filter(Boolean).join(" · ");
    return row(() => choose(node.id), node.name, detail, properties);
  };
  const matches = view.nodes.filter((node) => node.distance).map(nodeRow);
  const others = view.nodes.filter((node) => !node.distance).map(nodeRow);
  const names = new Map(view.nodes.map((node) => [node.id, node.name]));
  const facts = view.edges.map(({ id, source, type, target }) =>
    row(() => choose(id), `${names.get(source)} → ${names.get(target)}`, type, { id: `row-${id}` }),
  );
  const folded = element("details", {}, element("summary", {}, counted(facts.length, "relationship")), list(facts));
  return [
    ...(facts.length ? [folded] : []),
    ...section("Nearest first", matches),
    ...section(matches.length ? "On the way" : counted(others.length, "node"), others),
  ];
}

export function card(page, reply, view, id, choose) {
  const nodes = new Map(view.nodes.map((node) => [node.id, node]));
  const item = nodes.get(id) ?? view.edges.find((edge) => edge.id === id);
  const about = nodes.has(id) ? ofNode(page, reply, view, item, nodes) : ofEdge(page, item, nodes);
  const { title, kind, actions, links } = about;
  const act = ([text, changes]) => button(() => page.change(changes), {}, text);
  const link = ({ id, text, detail }) => row(() => choose(id), text, detail);
  return [
    button(() => choose(null), { className: "close", ariaLabel: "Close the card" }, "×"),
    element("h2", { id: "card-title" }, title),
    element("p", { className: "quiet" }, kind),
    element("div", { className: "actions" }, ...actions.filter(Boolean).map(act)),
    ...table("Properties", item.properties),
    ...section(nodes.has(id) ? "Relationships here" : "Ends", links.map(link)),
    ...table("In this answer", item.fields.filter(([name]) => !IN_THE_TITLE.includes(name))),
  ];
}

function ofNode({ question, graph }, { resolved }, view, node, nodes) {
  const namedAs = resolved.find(({ key }) => key === node.key)?.name;
  const isConnect = question.verb === "connect";
  const isNamed = namedAs !== undefined;
  const named = view.nodes.filter((one) => one.terminal).map((one) => one.key);
  const links = view.edges
    .filter((edge) => [edge.source, edge.target].includes(node.id))
    .map((edge) => {
      const [arrow, other] = edge.source === node.id ? ["→", edge.target] : ["←", edge.source];
      return { id: edge.id, text: nodes.get(other).name, detail: `${arrow} ${edge.type}` };
    });
  const actions = [
    !isNamed && [isConnect ? "Add" : "Add to a tree", joining(question, node.key, named)],
    !isNamed && ["Avoid", avoiding(question, node.key)], // no filter excludes a node that the request names
    isNamed && isConnect && ["Remove", replacing(question, namedAs)],
    ["Look around", lookingAround(node.key)],
  ];
  return { title: node.name, kind: node.labels.filter((label) => label !== graph.name).join(", "), actions, links };
}

function ofEdge({ question }, edge, nodes) {
  const end = (id, detail) => ({ id, text: nodes.get(id).name, detail });
  return {
    title: edge.type,
    kind: "A relationship",
    actions: [["Avoid this type", withRule(question, { type: edge.type, way: "never" })]],
    links: [end(edge.source, "from"), end(edge.target, "to")],
  };
}

const list = (rows) => element("ul", {}, ...rows.map((one) => element("li", {}, one)));

const section = (title, rows) => (rows.length ? [element("h3", {}, title), list(rows)] : []);

function table(title, rows) {
  const cells = rows.flatMap(([name, text]) => [element("dt", {}, name), element("dd", {}, text)]);
  return rows.length ? [element("h3", {}, title), element("dl", {}, ...cells)] : [];
}
