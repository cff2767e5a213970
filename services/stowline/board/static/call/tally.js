// @ts-check
// The tally at the ramp: the next units in order, large, and what became of each.
import { findingText } from "../actions/worse.js";
import { own } from "../api.js";
import { attempt, button, fill, h, steady, tabList } from "../dom.js";
import { DOUBLE_TAP_MS } from "../double-tap.js";
import { address, callName, count, number, plainPlate, plateOf } from "../format.js";
import { callBar, whereIs } from "./bar.js";
import { actionsOf } from "./tally-actions.js";
import { card, cardWords, panelOrders } from "./tally-card.js";
import { callOf, followTally } from "./tally-following.js";
import { tallyOf } from "./tally-units.js";

const [FIRST_SHOWN, MORE_SHOWN, VIOLATIONS_SHOWN] = [12, 100, 3];
/** No event tells that a panel has been moved, so the page remembers which orders were ticked off. */
const carriedOut = new Set();
const TABS = { toDischarge: "To discharge", toLoad: "To load", done: "Done", standby: "Standby" };

export function tallyPage(id, known) {
  const bar = callBar(id, [h("a.button", { href: address({ voyage: id }) }, "Plan")]);
  const [title, progress, list, tabs] = [h("h1", "Tally"), h("p.progress"), h("ol.cards"), tabList("Lists")];
  const [fault, unsafe] = [
    h("p.notice", { role: "alert", hidden: true }),
    h("div.notice.unsafe", { role: "alert", hidden: true }),
  ];
  const [remarks, foot] = [h("div.remarks"), h("div.tools", { role: "status" })];
  const [fillUnsafe, fillRemarks, fillFoot] = [unsafe, remarks, foot].map(steady);
  const search = h("input", {
    type: "search",
    placeholder: "Plate or booking",
    "aria-label": "Find by plate",
    autocomplete: "off",
    oninput: () => show(tab, search.value),
  });
  const following = followTally(id, known, update);
  const { state } = following;
  /** By what it says and does, each card on show. */
  let cards = new Map();
  let [tally, tab, most, keyedAt] = [null, "toLoad", FIRST_SHOWN, -Infinity];

  function update() {
    if (state.summary) bar.draw(state.summary);
    Object.assign(fault, { hidden: !state.fault, textContent: state.fault ?? "" });
    if (!state.voyage || state.lists?.call !== callOf(state.voyage).id) {
      const waiting = state.summary?.plan ? "Fetching the lists…" : "The first plan is being made…";
      [tally, cards] = [null, new Map()];
      fill(list);
      return fillFoot(waiting, () => h("p.muted", waiting));
    }
    const isFirst = !tally;
    tally = tallyOf(state, following.recent());
    const isLoading = tally.done.some(({ status }) => status === "aboard");
    if (isFirst) tab = (tally.toDischarge.length && !isLoading) || isLastCall() ? "toDischarge" : "toLoad";
    draw();
  }

  const isLastCall = () => tally.call === state.voyage.calls.at(-1);
  const everyUnit = () => Object.keys(TABS).flatMap((name) => tally[name]);

  function show(name, wanted = "") {
    [tab, search.value, most] = [name, wanted, FIRST_SHOWN];
    if (tally) draw();
  }

  function draw() {
    const wanted = plainPlate(search.value);
    const units = wanted ? everyUnit().filter((unit) => unit.searchable.includes(wanted)) : tally[tab];
    const hasDischarge = tally.toDischarge.length > 0 || tally.done.some(({ status }) => status === "discharged");
    const offered = { toDischarge: hasDischarge, toLoad: !isLastCall(), done: true, standby: tally.standby.length > 0 };
    title.textContent = `Tally at ${callName(tally.call)}`;
    fill(
      progress,
      hasDischarge && share("discharged", "discharged", tally.toDischarge),
      !isLastCall() && share("aboard", "loaded", tally.toLoad),
    );
    tabs.show(
      Object.entries(TABS)
        .filter(([name]) => offered[name] || name === tab)
        .map(([name, label]) => [`${label} (${number(tally[name].length)})`, name === tab, () => show(name)]),
    );
    drawUnsafe();
    drawRemarks();
    drawCards(units.slice(0, most));
    drawFoot(units.length, wanted);
  }

  /** Only what the service has confirmed is counted. */
  function share(status, word, open) {
    const all = tally.done.filter((unit) => unit.status === status);
    const unsent = all.filter((unit) => unit.isUnsent).length;
    const whole = ` of ${number(all.length + open.length)} ${word}`;
    return h(
      "span",
      h("strong", number(all.length - unsent)),
      whole,
      unsent > 0 && h("b.unsent", ` + ${unsent} not sent`),
    );
  }

  function drawUnsafe() {
    const { violations } = state.plan;
    const lines = violations
      .slice(0, VIOLATIONS_SHOWN)
      .map((found) => [findingText(found, state.voyage), found.unit && plateOf(state.voyage, found)]);
    const more = violations.length - lines.length;
    unsafe.hidden = state.plan.status !== "unsafe";
    fillUnsafe([lines, more], () => [
      h("strong", "The plan is unsafe."),
      lines.map(([text, name]) => h("p", text, " ", name && button(`Find ${name}`, () => show(tab, name), ".link"))),
      more > 0 && h("p", `The plan's page lists ${more} more.`),
    ]);
  }

  /** Orders that come before every unit of a list stand above it, and not on whichever card is first. */
  function drawRemarks() {
    const { panel_moves: moves = [] } = { toLoad: state.lists.load, toDischarge: state.lists.discharge }[tab] ?? {};
    const orderKey = ({ panel, level }) => JSON.stringify([id, tally.call.id, panel, level]);
    const isLaden = ({ panel, level }) => level != null && own(state.voyage.actuals?.panels, panel) === level;
    const due = moves.filter((move) => !move.before && !isLaden(move) && !carriedOut.has(orderKey(move)));
    const order = due.length > 0 && tally[tab].length > 0 && `First: ${panelOrders(due)}`;
    const tick = () => attempt(() => (due.map((move) => carriedOut.add(orderKey(move))), drawRemarks()));
    const lines = [
      state.summary.cancelled && "This voyage is cancelled. Load nothing more.",
      state.summary.failure && "Planning has failed, so the marks may be out of date. Your taps are still recorded.",
      !whereIs(state.summary).inPort && "She has not arrived yet. Tallying a unit counts as her arrival.",
    ];
    fillRemarks([lines, order], () => [
      lines.map((line) => line && h("p.answer", line)),
      order && h("div.answer.warn.tools", h("strong", order), button("It is done", tick)),
    ]);
  }

  function drawCards(units) {
    const entry = (unit) => {
      const words = cardWords(unit);
      const says = JSON.stringify([unit.key, unit.status, words]);
      return /** @type {const} */ ([says, cards.get(says) ?? card(words, pressable(unit))]);
    };
    cards = new Map(units.map(entry));
    const wanted = [...cards.values()];
    // Cards that stay are not touched, so that a tap which is under way on one still counts.
    for (const element of [...list.children]) if (!wanted.includes(element)) element.remove();
    wanted.forEach((element, n) => {
      if (list.children[n] !== element) list.insertBefore(element, list.children[n] ?? null);
    });
  }

  function pressable(drawn) {
    const isSame = (unit) => unit.key === drawn.key && unit.status === drawn.status;
    let last = tally;
    const now = () => ({ state, tally: (last = tally ?? last), unit: (tally && everyUnit().find(isSame)) ?? drawn });
    const press = (run) => (event) => {
      // The focus moves on to the next card, so a key that is pressed twice would tally that one.
      if (!event.detail && performance.now() - keyedAt < DOUBLE_TAP_MS) return;
      if (!event.detail) keyedAt = performance.now();
      attempt(run);
    };
    return actionsOf(drawn, now, onTallied).map(([label, run]) => [label, press(run)]);
  }

  function onTallied() {
    if (search.value) show(tab);
    /** @type {HTMLElement} */ (list.querySelector(".primary"))?.focus({ preventScroll: true });
  }

  function drawFoot(units, wanted) {
    const isOn = tab === "toDischarge" && !units && !wanted && tally.toLoad.length > 0;
    const none = wanted ? "No unit at this call has that plate or booking." : "There is nothing on this list.";
    const more = Math.min(units - most, MORE_SHOWN);
    fillFoot([isOn, units > most ? units - most : !units && none], () => [
      !units && h("p.muted", none),
      isOn && button("Go on to loading", () => attempt(() => show("toLoad"))),
      more > 0 && [
        button(`Show ${number(more)} more`, () => attempt(() => ((most += MORE_SHOWN), draw()))),
        h("p.muted", `${count(units - most, "more unit")}. Type a plate to find one.`),
      ],
    ]);
  }

  update();
  return {
    element: h(
      "div.page.narrow.tally",
      h("div.heading", title, progress),
      bar.element,
      fault,
      unsafe,
      h("div.finder", search, tabs.element),
      remarks,
      list,
      foot,
    ),
    update: (news) => news.id === id && following.update(news),
    close: following.close,
  };
}
