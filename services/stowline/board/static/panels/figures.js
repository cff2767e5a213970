// Ballast, the margin for error, reversing and lane metres, from a plan's leg.
import { openTanks } from "../call/tanks.js";
import { attempt, button, facts, h } from "../dom.js";
import { callName, MOVERS, number, withPortNames } from "../format.js";
import { reworded } from "../refusals.js";
import { gauge } from "./gauges.js";

/** The warning `ballast` also tells of empty tanks that were not sounded. */
export const dependsOnBallast = (plan) => plan?.warnings.some(({ code, value }) => code === "ballast" && value > 0);

/** A panel's heading, aside, content and tone. */
export function ballast({ id, plan, ship, voyage, leg: n }, leg) {
  const warnings = plan?.warnings.filter(({ code }) => code === "ballast") ?? [];
  const warning = warnings.find((warning) => warning.leg === n) ?? warnings[0];
  const isOver = n <= (voyage.actuals?.legs?.length ?? 0);
  const isAtSea = n === voyage.actuals?.legs?.length && !voyage.actuals.arrived;
  const orders = isOver ? [] : Object.entries(leg?.pump ?? {});
  const order = ([tank, tonnes]) =>
    h(
      "li.line",
      h("span", tank),
      h("strong.end", `${number(Math.abs(tonnes), 1)} t ${tonnes > 0 ? "in" : "out"}`),
      h("span.muted", `to ${number(leg.ballast?.[tank] ?? 0, 1)} t`),
    );
  const sounded = voyage.actuals?.soundings?.find(({ call }) => call === leg?.from)?.tonnes ?? {};
  const doubt = orders.some(([tank]) => Object.hasOwn(sounded, tank)) ? "sounded, and differs" : "not sounded";
  return [
    dependsOnBallast(plan) ? "Depends on ballast" : "Ballast",
    leg?.ballast_sounded === undefined ? "" : leg.ballast_sounded ? "sounded" : doubt,
    [
      warning && h("p", withPortNames(reworded(warning.detail), voyage.calls)),
      orders.length > 0 && [h("h3", `Pump at ${callName(voyage.calls[n - 1])}`), h("ul.pumps", orders.map(order))],
      isAtSea &&
        ship.tanks.some((tank) => tank.ballast) &&
        button(`Correct the soundings for ${callName(voyage.calls[n - 1])}`, () => attempt(() => openTanks(id, n - 1))),
    ],
    leg?.ballast_sounded || !(warning || orders.length) ? "" : "warn",
  ];
}

export const margin = (leg) => leg.margin && [h("h3", "Margin for error"), h("p", leg.margin.detail)];

/** Of the moves still to be made on to a leg and off it. */
export function reversing({ plan, voyage, leg: n }) {
  const lists = [
    ["load", "Loading", voyage.calls[n - 1]],
    ["discharge", "Discharge", voyage.calls[n]],
  ];
  const line = ({ moved_by, moves, astern, awkward }) => [
    MOVERS[moved_by],
    `${number(astern)} m astern, ${number(awkward)} of ${number(moves)} awkward`,
  ];
  const parts = lists.flatMap(([kind, title, call]) => {
    const rows = plan?.reversing?.filter((row) => row.kind === kind && row.call === call?.id) ?? [];
    return rows.length ? [h("h3", `${title} at ${callName(call)}`), facts(rows.map(line))] : [];
  });
  return parts.length > 0 && [parts, h("small", "A move is awkward if it goes more than 10 m astern.")];
}

export function laneMetres({ sheet }, leg) {
  const uses = sheet.decks
    .map(({ id, title }) => [title, leg?.decks.find((use) => use.deck === id)])
    .filter(([, use]) => use?.lane_metres_used != null);
  const line = (name, used, free) =>
    gauge({ name, value: used, shown: `${number(used)} m`, limit: `${number(free)} free`, high: used + free });
  const total = (name) => uses.reduce((sum, [, use]) => sum + (use[name] ?? 0), 0);
  return [
    uses.length > 1 && line("All decks", total("lane_metres_used"), total("lane_metres_free")),
    uses.map(([title, use]) => line(title, use.lane_metres_used, use.lane_metres_free ?? 0)),
  ];
}
