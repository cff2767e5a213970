// @ts-check
// A quote, with the sum behind its least fare.
import { h } from "../dom.js";
import { count, number, someOf, unitName, withPortNames } from "../format.js";

/** @param {number} value */
const money = (value) => number(value, 2).replace("-", "−");

/**
 * @param {any} quote
 * @param {{ voyage: any, isNew: boolean, fare: number }} asked `fare` is what the form offers.
 */
export function quoteInWords(quote, { voyage, isNew, fare }) {
  const { booking, asked, fit, least_fare: least, replaces, left_behind: left = [] } = quote;
  const [clashes, isShort] = [isNew && replaces != null, least != null && fare < least];
  return h(
    fit < asked || clashes || isShort ? "div.answer.warn" : "div.answer",
    h("strong", `${number(fit)} of ${count(asked, "unit")} ${fit === 1 ? "fits" : "fit"}.`),
    least != null && (least > 0 ? ` The least fare that pays is ${money(least)} for each.` : " Any fare pays."),
    isShort && ` The fare of ${money(fare)} is below that.`,
    replaces != null &&
      h(
        "p",
        clashes && h("strong", `There is already a booking ${booking}. `),
        `This is quoted in place of its ${count(replaces, "unit")}.`,
        clashes && " For a further booking, give another name and ask again.",
      ),
    sum(quote),
    left.map(({ detail }) => h("p", withPortNames(detail, voyage.calls))),
    h("p.muted", "Nothing has been booked."),
  );
}

/** @param {any} quote */
function sum({ costs, displaced, gained, moved, fit, lost_revenue: lost }) {
  const named = (units) => `${count(units.length, "unit")}: ${someOf(units.map(unitName))}`;
  const lines = [
    [displaced.length && `Displaces ${named(displaced)}`, costs.displaced],
    [gained.length && `Lets on ${named(gained)}`, costs.gained],
    [costs.standby && "Standby cargo that could go instead", costs.standby],
    [costs.handling && "Shifts, driving and ballast", costs.handling],
    [
      (costs.moves || moved) && `Changes to the plan${moved ? `, moving ${count(moved, "other unit")}` : ""}`,
      costs.moves,
    ],
    [costs.expected && "Space that expected bookings would pay for", costs.expected],
  ].filter(([text]) => text);
  /** @type {(line: any[]) => HTMLElement} */
  const line = ([text, value]) => h("tr", h("td", text), h("td.number", money(value)));
  const total = line([fit > 1 ? `In all, for ${count(fit, "unit")}` : "In all", lost]);
  return lines.length > 0 && h("table.sum", h("tbody", lines.map(line)), h("tfoot", total));
}
