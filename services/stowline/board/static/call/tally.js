// The tally at the ramp: the next units in order, large, and what became of each.
import { get, voyagePath } from "../api.js";
import { attempt, button, fill, h, tabList } from "../dom.js";
import { address, callName, count, number, plainPlate, unitKey } from "../format.js";
import { callBar, whereIs } from "./bar.js";
import { reportUnit, withUndo } from "./reports.js";
import { openElsewhere, openMissed, openWeight } from "./tally-dialogs.js";
import { tallyOf } from "./tally-units.js";

const SHOWN = 12;
const RETRY_MS = 3000;
/** After the list moves up, a second tap in the same spot would tally a unit that nobody has looked at. */
const DOUBLE_TAP_MS = 450;

export function tallyPage(id, known) {
  const bar = callBar(id, [h("a.button", { href: address({ voyage: id }) }, "Plan")]);
  const [title, progress, list, tabs] = [h("h1", "Tally"), h("p.progress"), h("ol.cards"), tabList("Lists")];
  const fault = h("p.notice", { role: "alert", hidden: true });
  const search = h("input", {
    type: "search",
    placeholder: "Plate or booking",
    "aria-label": "Find by plate",
    autocomplete: "off",
    oninput: draw,
  });
  /** By unit, what was reported here that the plan on show does not know yet. */
  const pending = new Map();
  const footnote = h("p.muted", { role: "status" });
  let drawn;
  let [summary, tally, tab, busy, closed, tappedAt] = [known, null, "load", false, false, -Infinity];

  async function refresh() {
    if (busy || closed) return;
    busy = true;
    try {
      summary ??= await get(voyagePath(id, "/summary"));
      bar.draw(summary);
      while (summary.plan && summary.plan.version !== tally?.version && !closed) {
        const started = performance.now();
        await load(summary.plan);
        fault.hidden = true;
        // Each tap makes a new plan. On a large ship its lists take seconds, which the planner needs too.
        await new Promise((resolve) => setTimeout(resolve, performance.now() - started));
      }
      fault.hidden = true;
      if (!tally) footnote.textContent = "The first plan is being made…";
    } catch (error) {
      Object.assign(fault, { hidden: false, textContent: error.message });
      setTimeout(refresh, RETRY_MS);
    }
    busy = false;
  }

  async function load({ version, state_version }) {
    const voyage = await get(voyagePath(id, "", { plan_version: version }));
    const call = voyage.calls[voyage.actuals?.legs?.length ?? 0];
    const moves = (kind) =>
      get(voyagePath(id, "/moves", { call: call.id, kind, version, routes: false })).catch((error) =>
        error.status === 404 ? { moves: [] } : Promise.reject(error),
      );
    tally = { version, call, ...tallyOf(voyage, call, ...(await Promise.all(["load", "discharge"].map(moves)))) };
    for (const [key, report] of pending) if (report.state_version <= state_version) pending.delete(key);
    draw();
  }

  /** The list shows it at once, and goes back if the service refuses. */
  async function send(unit, type, data, becomes) {
    const [key, before] = [unitKey(unit), pending.get(unitKey(unit))];
    const report = { ...before, ...becomes, state_version: Infinity };
    pending.set(key, report);
    draw();
    try {
      report.state_version = (await reportUnit(id, type, unit, data)).state_version;
    } catch (error) {
      before ? pending.set(key, before) : pending.delete(key);
      draw();
      throw error;
    }
  }

  function takeBack(unit, status) {
    const [type, data] = status === "aboard" ? ["unit.loaded", { call: tally.call.id }] : ["unit.missed", {}];
    return send(unit, type, { ...data, withdrawn: true }, { status: unit.turn ? "load" : "ashore" });
  }

  async function settle(unit, type, data, becomes, done) {
    search.value = "";
    await send(unit, type, data, becomes);
    withUndo(`${unit.name} ${done}.`, () => takeBack(unit, becomes.status));
  }

  /** No weight takes the report back. */
  async function weigh(unit, weight) {
    const report = (weight) =>
      send(unit, "unit.weighed", weight === undefined ? { withdrawn: true } : { weight }, { weighed: weight });
    await report(weight);
    const done = weight === undefined ? "counts as booked again" : `weighs ${number(weight, 2)} t`;
    withUndo(`${unit.name} ${done}.`, () => report(unit.weighed));
  }

  function actions(unit) {
    const call = tally.call.id;
    const act = (label, run, kind = "") =>
      h(
        `button${kind}`,
        {
          type: "button",
          "aria-label": `${label}: ${unit.name}`,
          "data-key": `${label} ${unitKey(unit)}`,
          onclick: () => attempt(run),
        },
        label,
      );
    const loaded = () => {
      if (performance.now() - tappedAt < DOUBLE_TAP_MS) return;
      tappedAt = performance.now();
      const settled = settle(
        unit,
        "unit.loaded",
        { call, plan_version: tally.version },
        { status: "aboard" },
        "is loaded",
      );
      list.querySelector(".primary")?.focus({ preventScroll: true });
      return settled;
    };
    const stands = (place) =>
      settle(
        unit,
        "unit.loaded",
        { call, ...place },
        { status: "aboard", position: `deck ${place.deck}` },
        `is loaded on deck ${place.deck}`,
      );
    const { status } = unit;
    return [
      status === "load" && act("Loaded", loaded, ".primary"),
      ["aboard", "missed"].includes(status) && act("Take back", () => takeBack(unit, status)),
      ["load", "aboard", "ashore"].includes(status) && [
        act("Weighed", () => openWeight(unit, (weight) => weigh(unit, weight))),
        act("Stands elsewhere", () => openElsewhere(id, unit, stands)),
      ],
      ["load", "ashore"].includes(status) &&
        act("Did not come", () =>
          openMissed(unit, () => settle(unit, "unit.missed", {}, { status: "missed" }, "did not come")),
        ),
    ];
  }

  function card(unit) {
    const note = {
      aboard: ["good", "loaded"],
      missed: ["warn", "did not come"],
      ashore: ["warn", "not in the plan"],
      discharge: ["plain", "to discharge"],
    }[unit.status];
    const weight = unit.weighed ? `${number(unit.weighed, 2)} t weighed` : `${number(unit.weight, 2)} t`;
    return h(
      "li.card",
      unit.before?.map((move) => h("p.answer.warn", move)),
      h(
        "div.unit",
        h(
          "div.chips",
          h("h2", unit.name),
          note && h(`span.chip.${note[0]}`, note[1]),
          unit.goods && h("span.chip.bad", unit.goods),
          unit.shifted && h("span.chip", "shifted"),
        ),
        unit.position && unit.status !== "missed" && h("p.where", unit.position),
        h(
          "p.muted",
          [
            unit.category,
            `${number(unit.length, 1)} m`,
            weight,
            `for ${unit.bound}`,
            unit.ramp && `by ramp ${unit.ramp}`,
          ]
            .filter(Boolean)
            .join(" · "),
        ),
      ),
      h("div.actions", actions(unit)),
    );
  }

  function draw() {
    if (!tally) return;
    const units = tally.units.map((unit) => ({ ...unit, ...pending.get(unitKey(unit)) }));
    const having = (...statuses) => units.filter((unit) => statuses.includes(unit.status));
    const lists = {
      discharge: ["To discharge", tally.discharging],
      load: ["To load", having("load")],
      done: ["Done", having("aboard", "missed").reverse()],
      ashore: ["Standby", having("ashore")],
    };
    const wanted = plainPlate(search.value);
    const shown = wanted
      ? [...units, ...tally.discharging].filter((unit) => unit.searchable.includes(wanted))
      : lists[tab][1];
    const aboard = having("aboard").length;
    const offered = Object.entries(lists).filter(
      ([name, [, units]]) => units.length || ["load", "done", tab].includes(name),
    );
    title.textContent = `Tally at ${callName(tally.call)}`;
    fill(progress, h("strong", number(aboard)), ` of ${number(aboard + lists.load[1].length)} loaded`);
    tabs.show(
      offered.map(([name, [label, units]]) => [
        `${label} (${number(units.length)})`,
        name === tab,
        () => (([tab, search.value] = [name, ""]), draw()),
      ]),
    );
    const rest =
      shown.length > SHOWN
        ? `${count(shown.length - SHOWN, "more unit")}. Type a plate to find one.`
        : !shown.length &&
          (wanted ? "No unit at this call has that plate or booking." : "There is nothing on this list.");
    const atSea =
      !whereIs(summary).inPort && h("li.answer", "She has not arrived yet. Tallying a unit counts as her arrival.");
    // A new plan mostly leaves the cards as they were, and drawing them afresh would swallow a tap under way.
    const next = shown.slice(0, SHOWN);
    const says = JSON.stringify([
      tally.call.id,
      Boolean(atSea),
      next.map(({ turn, metres, state_version, ...unit }) => unit),
    ]);
    if (says !== drawn) fill(list, atSea, next.map(card));
    drawn = says;
    footnote.textContent = rest || "";
  }

  refresh();
  return {
    element: h(
      "div.page.narrow.tally",
      h("div.heading", title, progress),
      bar.element,
      fault,
      h("div.finder", search, tabs.element),
      list,
      footnote,
    ),
    update(news) {
      if (news.id !== id) return;
      bar.draw((summary = news));
      refresh();
    },
    close: () => (closed = true),
  };
}
