// @ts-check
// What the service would store without the effect that was asked for. It would then take effect later, by itself.
import { callName, plateOf, someOf, unitKey } from "../format.js";

/**
 * Throws unless each event would do what it says.
 * @param {import("./sending.js").BoardEvent[]} events
 */
export function requirePossible(events, voyage) {
  const { legs = [], arrived, loaded = [], discharged = [], started = [] } = voyage.actuals ?? {};
  for (const [type, { call, withdrawn, by, ...unit }] of events) {
    const job = type === "unit.started" && started.find((each) => unitKey(each) === unitKey(unit));
    if (job && by && job.by !== by)
      throw new Error(`${plateOf(voyage, job)} is now the job of ${job.by ?? "another"}.`);
    if (type === "plan.approved" && legs.some((leg) => leg.from === call))
      throw new Error("She has left meanwhile, so the approval of this leg stays as it was.");
    if (!withdrawn || !type.startsWith("port.")) continue;
    const index = voyage.calls.findIndex(({ id }) => id === call);
    const [name, here] = [callName(voyage.calls[index]), callName(voyage.calls[legs.length])];
    const worked = [...new Set([...discharged, ...loaded, ...started].map((unit) => plateOf(voyage, unit)))];
    if (type === "port.departed" && (legs.length > index + 1 || (legs.length > index && arrived)))
      throw new Error(`The departure from ${name} stands, because she has reached ${here}. Take that back first.`);
    if (type === "port.arrived" && legs.length > index)
      throw new Error(`The arrival at ${name} stands, because she has left again. Take the departure back first.`);
    if (type === "port.arrived" && legs.length === index && worked.length)
      throw new Error(
        `The arrival at ${name} stands, because cargo has been tallied there: ${someOf(worked)}. ` +
          "Take those reports back first, in the tally.",
      );
  }
}
