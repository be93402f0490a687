// Calls to the service. Paths are relative, so that the page also works under a proxy's prefix.

import { askForToken, token } from "./token.js";

// The message is for people. `unresolved` is the service's list of names that it could not place.
class ServiceError extends Error {
  constructor({ error, unresolved = [] }) {
    super(error);
    this.unresolved = unresolved;
  }
}

export const get = async (path, signal) => (await call(path, { signal })).json();

export function post(path, request, signal) {
  const headers = { "Content-Type": "application/json" };
  return call(path, { method: "POST", headers, body: JSON.stringify(request), signal });
}

export async function find(graph, text, limit, signal) {
  const response = await post("find", { graph: graph || null, text, limit }, signal);
  return (await response.json()).matches;
}

// Gives a function whose every call aborts the signal that the last one gave, so that no stale reply is shown.
export function onlyLatest() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

async function call(path, options) {
  const sent = token();
  const response = await send(path, options);
  if (response.ok) return response;
  if (response.status === 401) {
    if (token() !== sent || (await askForToken())) return call(path, options);
    throw new ServiceError({ error: "This service answers only with its token." });
  }
  const fallback = { error: `The service answered with the status ${response.status}.` }; // a proxy's page, say
  throw new ServiceError(await response.json().catch(() => fallback));
}

async function send(path, options) {
  const headers = { ...options.headers, ...(token() && { Authorization: `Bearer ${token()}` }) };
  try {
    return await fetch(`v1/${path}`, { ...options, headers });
  } catch {
    throw new ServiceError({ error: "The service does not answer. Check that it is still running." });
  }
}
