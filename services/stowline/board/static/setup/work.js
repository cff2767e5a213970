// @ts-check
// How a call is worked. With tugs it is directed, and each driver is given his next job.
import { fill, h } from "../dom.js";
import { count } from "../format.js";
import { check, checkbox, field, figureInput, figureOf, figureSoFar } from "../forms/fields.js";
import { SMALL, WHOLE } from "../numbers.js";
import { refusal } from "../refusals.js";

const SPEEDS = {
  speed: ["Speed (m/s)", 3],
  astern_speed: ["Laden astern (m/s)", "half that"],
  reversal_seconds: ["Reversal (s)", 15],
  hitch_seconds: ["Hitch or unhitch (s)", 45],
  yard_seconds: ["Yard to ramp (s)", 60],
  following_seconds: ["Behind another (s)", 45],
};

/** @param {any} [work] */
export function workFields(work) {
  const tugs = figureInput("", work?.tugs, { measure: WHOLE, placeholder: "none" });
  const gate = checkbox("", work?.gate);
  const speeds = Object.fromEntries(
    Object.entries(SPEEDS).map(([name, [, placeholder]]) => [
      name,
      figureInput("", work?.[name], { measure: SMALL, placeholder }),
    ]),
  );
  const summary = h("summary");
  const element = h(
    "details.work",
    { oninput: sumUp },
    summary,
    h("p.muted", "Give the number of tugs to direct this call. Empty the field to work it by the printed lists."),
    h("div.row", field("Tugs", tugs), check("Units are reported at the gate", gate)),
    h(
      "div.row",
      Object.entries(speeds).map(([name, input]) => field(SPEEDS[name][0], input)),
    ),
  );

  function sumUp() {
    const some = figureSoFar(tugs);
    const gated = gate.checked ? ", with a gate" : "";
    fill(summary, some ? `Quay: directed, ${count(some, "tug")}${gated}` : "Quay: not directed");
  }

  function read() {
    const figures = Object.fromEntries(Object.entries(speeds).map(([name, input]) => [name, figureOf(input)]));
    if (figureOf(tugs) !== undefined) return { ...work, ...figures, tugs: figureOf(tugs), gate: gate.checked };
    if (!work && (gate.checked || Object.values(figures).some((figure) => figure !== undefined)))
      throw refusal(tugs.name.split("."), "Give the number of tugs, or the gate and the speeds have no effect.");
  }

  /** @param {string} place Of the call's `work`. */
  function nameAs(place) {
    for (const [name, input] of Object.entries({ tugs, gate, ...speeds })) input.name = `${place}.${name}`;
    return element;
  }

  sumUp();
  return { nameAs, read };
}
