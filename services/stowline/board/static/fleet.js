// Every voyage in one table, trouble first.
import { fill, h, table } from "./dom.js";
import { address, age, callName, chips, count, moment, number, percent } from "./format.js";
import { beginButtons, welcome } from "./setup/begin.js";
import { shipList } from "./setup/ships.js";

const TROUBLE = ["unsafe", "failed", "incomplete", "lapsed", "waiting"];
const HEADER = ["Voyage", "Calls", "Next call", "Status", "Revenue", "Fill", "Ashore", "Plan"];
const REDRAW_MS = 200;

export function fleetPage(summaries) {
  const body = h("div.card.fleet");
  const tally = h("p.muted");
  const filter = h("input", {
    type: "search",
    placeholder: "Voyage, ship or port",
    "aria-label": "Filter the fleet",
    oninput: draw,
  });
  const tools = h("div.tools", filter, beginButtons());
  const ships = shipList();
  let timer = null;

  function draw() {
    timer = null;
    const all = [...summaries.values()].sort(byUrgency);
    const live = all.filter((summary) => !summary.cancelled);
    const troubled = live.filter((summary) => summary.trouble.length).length;
    const wanted = filter.value.trim().toLowerCase();
    const shown = all.filter((summary) => searchable(summary).includes(wanted));
    fill(
      tally,
      count(live.length, "voyage"),
      troubled > 0 && `, ${troubled} in need of attention`,
      live.length < all.length && `, and ${all.length - live.length} cancelled`,
    );
    tools.hidden = !all.length;
    if (all.length) fill(body, table(HEADER, shown.map(row), [4, 6]));
    else if (!body.firstChild) fill(body, welcome());
  }

  draw();
  return {
    element: h("div.page", h("div.heading", h("div", h("h1", "Fleet"), tally), tools), body, ships.element),
    update: () => (timer ??= setTimeout(draw, REDRAW_MS)),
    close: () => (clearTimeout(timer), ships.close()),
  };
}

const searchable = (summary) =>
  [summary.id, summary.ship, summary.ship_name, ...summary.calls.flatMap((call) => [call.port, callName(call)])]
    .join(" ")
    .toLowerCase();
const nextTime = (summary) => summary.next_call?.[summary.arrived ? "etd" : "eta"] ?? summary.next_call?.etd;

function byUrgency(a, b) {
  const rank = (summary) =>
    [...TROUBLE.map((kind) => summary.trouble.includes(kind)), !summary.finished, true].indexOf(true);
  const time = (summary) => Date.parse(nextTime(summary)) || Number.MAX_SAFE_INTEGER;
  return Boolean(a.cancelled) - Boolean(b.cancelled) || rank(a) - rank(b) || time(a) - time(b) || a.id.localeCompare(b.id);
}

function row(summary) {
  const { plan, next_call: next } = summary.cancelled ? {} : summary;
  const link = h(summary.cancelled ? "a.cancelled" : "a", { href: address({ voyage: summary.id }) }, summary.id);
  const when = [summary.arrived && "in port", nextTime(summary) && moment(nextTime(summary))]
    .filter(Boolean)
    .join(", until ");
  return [
    [link, h("small", summary.ship_name ?? summary.ship)],
    h("span.muted", summary.calls.map(callName).join(" › ")),
    next ? [h("strong", callName(next)), h("small", when)] : "–",
    h("span.chips", chips(summary)),
    plan ? number(plan.revenue) : "–",
    plan
      ? h(
          "span.fill",
          h("span.track", h("span.level", { style: { width: percent(plan.utilisation) } })),
          percent(plan.utilisation),
        )
      : "–",
    plan ? number(plan.units_left) : "–",
    plan ? [age(plan.published_at), h("small", `version ${plan.version}`)] : "–",
  ];
}
