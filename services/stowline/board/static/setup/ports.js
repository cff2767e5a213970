// @ts-check
// A call's port as it is typed, and the id that the call gets from it.
import { get, withQuery } from "../api.js";
import { fill, h } from "../dom.js";
import { refusal } from "../refusals.js";

const findPorts = (text) => get(withQuery("v1/setup/ports", { text }));

/** @param {{ port?: string, names?: string[] }} call */
export const written = ({ port, names }) => (names?.[0] && names[0] !== port ? `${names[0]} (${port})` : (port ?? ""));

/** Fills a datalist with the ports that a field's text may mean. */
export async function suggestPorts(list, input) {
  const typed = input.value;
  const found = typed.length > 1 ? await findPorts(typed).catch(() => []) : [];
  const option = ({ code, name }) => h("option", { value: written({ port: code, names: [name] }) });
  if (typed === input.value) fill(list, found.map(option));
}

/**
 * @param {string} text
 * @param {(string | number)[]} place
 * @returns {Promise<{ port: string, names: string[] | undefined }>}
 */
export async function readPort(text, place) {
  if (!text) throw refusal(place, "Give the port's name.");
  const [, name, code] = /^(.*\S)\s*\(([A-Za-z]{2}\s?[A-Za-z2-9]{3})\)$/.exec(text) ?? [];
  const exact = (await findPorts(name ?? text)).filter((port) => port.is_exact);
  if (code) {
    const port = code.replace(" ", "").toUpperCase();
    // A new name typed over the old one leaves the old code standing behind it.
    if (exact.length && !exact.some((known) => known.code === port))
      throw refusal(place, `${name} has the code ${exact[0].code}, and not ${port}. Give the name or the code alone.`);
    return { port, names: [name] };
  }
  if (exact.length > 1) {
    const options = exact.map(({ code, name }) => `${name} (${code})`).join(" or ");
    throw refusal(place, `More than one port has this name. Choose ${options}.`);
  }
  return exact.length ? { port: exact[0].code, names: [exact[0].name] } : { port: text, names: undefined };
}

/**
 * Bookings name a call by its id, so an id stays with its port. A call without one takes that of a call at its port
 * that has gone from the schedule, or else one that the schedule has never had.
 * @param {any[]} calls
 * @param {any[]} before
 */
export function giveIds(calls, before) {
  const has = (list, id) => list.some((call) => call.id === id);
  for (const call of calls) {
    call.id ??= before.find(({ id, port }) => port === call.port && !has(calls, id))?.id;
    for (let visit = 1; !call.id; visit++) {
      const id = visit > 1 ? `${call.port} ${visit}` : call.port;
      if (!has(calls, id) && !has(before, id)) call.id = id;
    }
  }
}
