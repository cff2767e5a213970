// @ts-check
// One job, large enough to read in a cab.
import { cargoIn } from "../call/marks.js";
import { panelOrders } from "../call/tally-card.js";
import { h } from "../dom.js";
import { count, goodsName, number } from "../format.js";
import { nameOf } from "./jobs.js";

/** Otherwise its own driver or a stevedore drives it. */
export const isTowed = ({ moved_by, tug_room }) => (moved_by ? moved_by === "tug" : tug_room > 0);

/** @param {import("./jobs.js").Job} job */
const lashingOrder = ({ kind, lashings }) =>
  lashings ? `${kind === "load" ? "Secure with" : "Take off"} ${count(lashings, "lashing")}` : "No lashings";

/** @param {import("./jobs.js").Job} job */
export function jobCard(job, voyage) {
  const { kind, deck, lane, facing, position, ramp, shifted, panel_moves: panels } = job;
  const cargo = cargoIn(voyage)(job);
  const weighed = voyage.actuals?.units?.find(({ booking, unit }) => booking === job.booking && unit === job.unit);
  const about = cargo && [
    cargo.category,
    `${number(cargo.length, 1)} m`,
    `${number(weighed?.weight ?? cargo.weight, 1)} t`,
    !isTowed(cargo) && "driven, not towed",
  ];
  const big = (term, value) => h("div", h("dt", term), h("dd", value));
  const order = kind === "load" ? "Load" : "Discharge";
  return [
    h(`p.order.${kind}`, shifted ? `${order}: it is shifted, and sails on` : order),
    h("h2.plate", nameOf(job)),
    about && h("p.muted", about.filter(Boolean).join(" · ")),
    cargo?.dangerous_goods?.length > 0 &&
      h("p.notice", `Dangerous goods: ${cargo.dangerous_goods.map(goodsName).join("; ")}`),
    panels?.length > 0 && h("p.answer.warn", `First: ${panelOrders(panels)}`),
    h("dl.where", big("Deck", deck), big("Lane", lane ?? "–"), big("Nose", facing === "aft" ? "aft" : "forward")),
    job.directions && h("p.directions", job.directions),
    job.lashings != null && h("p.position", lashingOrder(job)),
    job.beyond_lashing_table && h("p.answer.warn", "It is heavier than the lashing table. Ask the officer."),
    h("p.position", position ?? `x ${number(job.x, 1)} m, y ${number(job.y, 1)} m`, ramp && ` · ramp: ${ramp}`),
  ];
}
