// @ts-check
// What the desk's parts share.
import { button, h } from "../dom.js";
import { callName } from "../format.js";

/** @type {(error: Error, again: () => unknown) => HTMLElement} */
export const failed = (error, again) => h("p.notice", error.message, " ", button("Try again", again));

/** @type {(voyage: any, cargo: { load: string, discharge: string }) => string} */
export const tradeName = ({ calls }, { load, discharge }) =>
  [load, discharge].map((id) => callName(calls.find((call) => call.id === id) ?? { id, port: id })).join(" › ");

/** @type {(voyage: any, cargo: any, name: string) => any} A booking's own figure, or else its category's. */
export const figureFor = ({ categories }, cargo, name) =>
  cargo[name] ?? categories.find(({ id }) => id === cargo.category)?.[name];
