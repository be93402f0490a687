// The four kinds of question: what each is for, what it still lacks, and the fields of its request.

import { numberIn } from "./values.js";

const TREES = 10; // to step through: the search for ten reads little more than that for one
const MATCHES = 5; // and the next: as many as can be read without zooming. The form shows both as placeholders.
const NODES = 30;

// `names` are the fields that hold names, and `words` those that hold keywords.
export const VERBS = {
  connect: {
    title: "How are these things connected?",
    names: ["name"],
    words: ["keyword"],
    lacks({ name, keyword }) {
      const given = name.length + keyword.length;
      if (given === 0) return "Type two or more names, and see the cheapest tree that joins them.";
      return given === 1 && "Add another name, or a keyword.";
    },
    whenEmpty: "No tree joins them all.",
    fields: ({ name, keyword }) => ({ terminals: name, keywords: keyword, top: TREES }),
  },
  distance: {
    title: "What is the shortest way from one to another?",
    names: ["from", "to"],
    words: [],
    lacks: ({ from, to }) => (!from.length && "Type where to start.") || (!to.length && "Type where to end."),
    whenEmpty: "No way leads from the one to the other.",
    fields: ({ from, to }) => ({ source: from[0], target: to[0] }),
  },
  nearest: {
    title: "What is nearest?",
    names: ["from"],
    words: ["sought"],
    lacks: ({ from, sought }) =>
      (!from.length && "Type where to start.") || (!sought.length && "Type a word for what you are looking for."),
    whenEmpty: "No match can be reached from there.",
    fields: ({ from, sought, count }) => ({
      source: from[0],
      keywords: sought[0],
      k: numberIn(count) ?? MATCHES,
      paths: true,
    }),
  },
  context: {
    title: "What does the graph know?",
    names: ["about"],
    words: [],
    lacks: ({ text, about }) =>
      !text && !about.length && "Ask a question that names something in the graph, and see the facts around it.",
    whenEmpty: "The question names nothing in the graph. Spell a name out, or pick it under “Also about”.",
    fields: ({ text, about, nodes }) => ({ text: text || null, entities: about, max_nodes: numberIn(nodes) ?? NODES }),
  },
};

export const namesIn = (question) => VERBS[question.verb].names.flatMap((field) => question[field]);
