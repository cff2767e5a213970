// @ts-check
// What both of the quay's pages say.
import { whereIs } from "../call/bar.js";
import { h } from "../dom.js";
import { address, inWords } from "../format.js";

export const link = (voyage, view, label) => h("a.button", { href: address({ voyage, ...(view && { view }) }) }, label);
export const callNow = (state) => whereIs(state.summary).call;

/** Why no job is offered. */
export function whyNoJob({ id, summary, offer, voyage }) {
  if (summary.cancelled) return "The voyage is cancelled.";
  if (offer.waiting?.code === "ship") return "The work begins once the foreman has reported her alongside.";
  if (offer.waiting?.code === "planner") return "The planner is working out the next jobs.";
  if (whereIs(summary).call.work) return inWords(offer.waiting?.detail ?? "", voyage);
  const schedule = h("a", { href: address({ voyage: id, view: "schedule" }) }, "Give it tugs in the schedule");
  return ["This call is not directed. ", schedule, ", or work it by the tally."];
}
