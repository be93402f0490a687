// Typed text as the values of a request.

export const isNumber = (text) => text.trim() !== "" && Number.isFinite(Number(text));

// A whole number keeps all its digits, which a JavaScript number would not. Null if the text is no number.
export function numberIn(text) {
  if (/^\s*[-+]?\d+\s*$/.test(text)) return JSON.rawJSON(String(BigInt(text)));
  return isNumber(text) ? Number(text) : null;
}

export const isList = (op) => op === "in" || op === "not in";

export const itemsOf = ({ op, value }) => (isList(op) ? value.split(",").map((item) => item.trim()) : [value]);

// The value of a condition, as the kind of its property asks.
export function valueOf(condition) {
  const values = itemsOf(condition).map((text) => {
    if (condition.kind === "number") return numberIn(text) ?? text;
    return condition.kind === "boolean" ? text.toLowerCase() === "true" : text;
  });
  return isList(condition.op) ? values : values[0];
}
