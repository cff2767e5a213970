// @ts-check
// Reporting a departure: what is aboard, and beforehand what each answer would mean.
import { perform } from "../actions/perform.js";
import { findingText } from "../actions/worse.js";
import { get, PATIENCE, voyagePath } from "../api.js";
import { button, dialog, h } from "../dom.js";
import { callName, count, inWords, number, plateOf, someOf, unitKey } from "../format.js";
import { outcome } from "../forms/fields.js";

const VIOLATIONS_SHOWN = 3;

/** The plan that the report names is the one whose figures the dialog shows. */
export async function openDeparture(id, index) {
  const [voyage, plan] = await Promise.all(["", "/plan"].map((route) => get(voyagePath(id, route), PATIENCE)));
  const { legs = [], loaded: tallied = [], units = [], discharged = [] } = voyage.actuals ?? {};
  if (legs.length !== index) throw new Error("Her departure has been reported from elsewhere.");
  const call = voyage.calls[index];
  const missed = units.filter((unit) => unit.missed);
  const settled = new Set([...tallied, ...missed, ...(legs.at(-1)?.placements ?? [])].map(unitKey));
  const open = plan.legs[index].placements.filter((at) => !settled.has(unitKey(at)));
  const promised = new Set(voyage.bookings.filter(({ contracted }) => contracted).map(({ id }) => id));
  const contracted = open.filter(({ booking }) => promised.has(booking)).length;
  const violationsOn = (query) => get(voyagePath(id, "/as-tallied", { version: plan.version, ...query }), PATIENCE);
  const [asTallied, asPlanned] = await Promise.all([violationsOn(), violationsOn({ as_planned: true })]);
  const goingOn = new Set([...plan.legs[index].placements, ...discharged].map(unitKey));
  const unticked = (discharged.length ? legs.at(-1).placements : []).filter((at) => !goingOn.has(unitKey(at)));
  const ballast = plan.warnings.find(
    ({ code, leg, suggestion }) => code === "ballast" && leg === index + 1 && suggestion,
  );
  const { approval } = plan.legs[index];
  const result = outcome();

  function way(label, loaded, about, violations) {
    const lines = violations.slice(0, VIOLATIONS_SHOWN).map((found) => findingText(found, voyage));
    const depart = async () => {
      const data = { call: call.id, loaded, plan_version: plan.version };
      await perform({ voyage: id, events: [["port.departed", data]], done: `She has left ${callName(call)}.` });
      box.close();
    };
    const isSure = () =>
      !lines.length || confirm(`She would sail unsafe. ${lines[0]}\n\nReport the departure all the same?`);
    return h(
      "li",
      h(
        "div",
        h("p", about),
        lines.length > 0 && h("p.notice", h("strong", "She would sail unsafe."), `\n${lines.join("\n")}`),
      ),
      button(label, () => isSure() && result.run("Sending…", depart), lines.length ? ".danger" : ".primary"),
    );
  }

  const rest = `The ${count(open.length, "unit")} not tallied`;
  const ashore = `${rest} stayed ashore${contracted ? `, ${number(contracted)} of them contracted` : ""}.`;
  const box = dialog(
    `Departure from ${callName(call)}`,
    h(
      "form",
      h("p", h("strong", `${count(tallied.length, "unit")} tallied here.`)),
      unticked.length > 0 &&
        h(
          "p.answer.warn",
          `Not ticked off, and taken as discharged: ${someOf(unticked.map((at) => plateOf(voyage, at)))}.`,
        ),
      approval && h(approval.current ? "p.answer" : "p.notice", inWords(approval.detail, voyage)),
      ballast && h("p.answer.warn", `${findingText(ballast, voyage)} ${ballast.suggestion}`),
      h(
        "ul.choices",
        open.length > 0 &&
          way(
            "Loaded as planned",
            "as_planned",
            `${rest} went aboard too, as plan version ${plan.version} has it.`,
            asPlanned.length ? asPlanned : plan.violations.filter(({ leg }) => (leg ?? index + 1) === index + 1),
          ),
        way(
          "Loaded as tallied",
          "as_reported",
          open.length ? ashore : "The plan has nothing more to load here.",
          asTallied,
        ),
      ),
      result.element,
    ),
  );
}
