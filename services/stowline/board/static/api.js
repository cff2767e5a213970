// Requests to the service. Addresses are relative, so the board also works behind a proxy's path.
import { dialog, h } from "./dom.js";
import { errorOf } from "./refusals.js";

const TOKEN = "stowline token";
const PASSING = [408, 429, 502, 503, 504];
/** For a request that is tried again: on a stalled connection it would otherwise never end. */
export const PATIENCE = { timeout: 10_000 };
let asking = null;

export const voyagePath = (id, rest = "", query = {}) =>
  withQuery(`v1/voyages/${encodeURIComponent(id)}${rest}`, query);

export const shipPath = (id, rest = "") => `v1/ships/${encodeURIComponent(id)}${rest}`;

export function withQuery(path, query) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null)).toString();
  return given ? `${path}?${given}` : path;
}

/** An error `isPassing` if the same request may succeed later. */
function unreachable() {
  throw Object.assign(new Error("The service cannot be reached. Try again when the board is live."), { isPassing: true });
}

/**
 * The response, once it is a success. Asks for a token when the service wants one, and tries again. The options are
 * those of `fetch`, and a `timeout` in milliseconds.
 * @returns {Promise<Response>}
 */
export async function request(path, options = {}) {
  const token = sessionStorage.getItem(TOKEN);
  const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
  const signal = options.timeout ? AbortSignal.timeout(options.timeout) : options.signal;
  const response = await fetch(path, { ...options, headers, signal }).catch(unreachable);
  if (response.ok) return response;
  const { detail = `The service answered ${response.status}.`, code } = await response.json().catch(() => ({}));
  if (response.status === 401 || code === "read_only") {
    const replaced = token !== sessionStorage.getItem(TOKEN);
    if (replaced || (await (asking ??= askForToken(code, token)))) return request(path, options);
  }
  throw Object.assign(errorOf(detail), { status: response.status, code, isPassing: PASSING.includes(response.status) });
}

function askForToken(code, tried) {
  const why =
    code === "read_only"
      ? "Changes need a write token."
      : tried
        ? "That token was not accepted."
        : "This board needs an access token.";
  const input = h("input", { type: "password", required: true, pattern: "\\s*[!-~]+\\s*", autocomplete: "off" });
  const form = h(
    "form",
    { method: "dialog" },
    h("p", why),
    h("label", "Token", input),
    h("footer", h("button.primary", { value: "given" }, "Continue")),
  );
  const box = dialog("Access", form);
  return new Promise((resolve) => {
    box.addEventListener("close", () => {
      asking = null;
      if (box.returnValue) sessionStorage.setItem(TOKEN, input.value.trim());
      resolve(Boolean(box.returnValue));
    });
  });
}

export const get = async (path, options = {}) => (await request(path, options)).json().catch(unreachable);

export function post(path, body, options = {}) {
  const headers = { "Content-Type": "application/json" };
  return get(path, { ...options, method: "POST", headers, body: JSON.stringify(body) });
}

/** For a form. The revisions are read first, so that the voyage is never older than they say. */
export async function voyageAsItStands(id) {
  const revisions = await get(voyagePath(id, "/revisions"), PATIENCE);
  return { revisions, voyage: await get(voyagePath(id), PATIENCE) };
}

/** The body is a file, or text. */
export const postRaw = async (path, body) => (await request(path, { method: "POST", body })).json();

/** A value of an object whose keys are users' ids, any of which may be "constructor". */
export const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);

/** A plain link could not carry the token. */
export const download = async (path, name) => saveFile(await (await request(path)).blob(), name);

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
