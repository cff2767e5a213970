// @ts-check
// Says on every page of a voyage that the approval of a leg has lapsed, and what differs.
import { h, steady } from "../dom.js";
import { callName, withPortNames } from "../format.js";

const banner = document.getElementById("lapsed");
const show = steady(banner);

/** @param {any} summary Of the voyage on show, if there is one. */
export function showIfLapsed(summary) {
  const lapsed = summary?.trouble.includes("lapsed") ? summary.plan.approvals.filter(({ current }) => !current) : [];
  const line = ({ call, detail }) => {
    const from = summary.calls.find(({ id }) => id === call);
    return h("p", h("strong", `Leg from ${from ? callName(from) : call}. `), withPortNames(detail, summary.calls));
  };
  banner.hidden = !lapsed.length;
  show(lapsed, () => lapsed.map(line));
}
