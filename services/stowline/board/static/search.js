// Find units by booking or plate, on any leg or ashore.
import { fill, h } from "./dom.js";
import { count, plainPlate as plain, unitKey, unitName, words } from "./format.js";

const SHOWN = 8;

export function searchBox(state, { showUnit, showBooking, onMatch }) {
  const list = h("ul.results", {
    id: "results",
    role: "listbox",
    hidden: true,
    onmousedown: (event) => event.preventDefault(),
  });
  const roles = {
    role: "combobox",
    "aria-controls": "results",
    "aria-expanded": "false",
    "aria-label": "Find a booking or plate",
  };
  const input = h("input", {
    type: "search",
    placeholder: "Booking or plate",
    autocomplete: "off",
    ...roles,
    onkeydown,
  });
  input.oninput = input.onfocus = () => refresh(true);
  input.onblur = () => open(false);
  let results = [];
  let active = 0;

  function open(shown) {
    list.hidden = !shown;
    input.setAttribute("aria-expanded", shown);
  }

  function refresh(typed = false) {
    const wanted = plain(input.value);
    const reference = (unit) => unit.reference ?? state.bookings.get(unit.booking)?.references?.[unit.unit - 1] ?? "";
    const matches = (unit) => plain(unitName(unit)).includes(wanted) || plain(reference(unit)).includes(wanted);
    onMatch(wanted ? matches : null);
    results = wanted && state.plan ? [...carried(matches, reference), ...ashore(wanted)] : [];
    results.sort(
      (a, b) => b.names.some((name) => plain(name) === wanted) - a.names.some((name) => plain(name) === wanted),
    );
    if (typed) active = 0;
    if (typed || !wanted) open(Boolean(wanted));
    draw();
  }

  function carried(matches, reference) {
    const found = new Map();
    for (const leg of [state.plan.legs[state.leg - 1], ...state.plan.legs]) {
      for (const at of leg.placements) if (!found.has(unitKey(at)) && matches(at)) found.set(unitKey(at), at);
    }
    return [...found.values()].map((at) => ({
      names: [unitName(at), reference(at), at.booking],
      where: `deck ${at.deck}`,
      go: () => showUnit(at),
    }));
  }

  /** A plate leads to its unit, and a booking's name to all of its units that no leg carries. */
  function ashore(wanted) {
    const carried = new Set(state.plan.legs.flatMap((leg) => leg.placements.map(unitKey)));
    return state.voyage.bookings.flatMap(({ id: booking, count = 1, references = [], cancelled }) => {
      const isNamed = plain(booking).includes(wanted);
      const numbers = isNamed || references.length || wanted.includes("#") ? Array.from({ length: count }, (_, n) => n + 1) : [];
      const left = numbers.map((unit) => ({ booking, unit })).filter((unit) => !carried.has(unitKey(unit)));
      const why = state.plan.left_behind.filter((each) => each.booking === booking);
      const where = cancelled ? "cancelled" : `ashore${why.length === 1 ? `: ${words(why[0].reason)}` : ""}`;
      const go = () => showBooking(booking);
      if (isNamed) return left.length ? [{ names: [booking], where: `${left.length} ${where}`, go }] : [];
      return left
        .map((unit) => ({ names: [unitName(unit), references[unit.unit - 1] ?? ""], where, go }))
        .filter(({ names }) => names.some((name) => plain(name).includes(wanted)));
    });
  }

  function draw() {
    const option = (result, n) =>
      h(
        "li",
        { id: `result-${n}`, role: "option", "aria-selected": String(n === active), onclick: () => choose(result) },
        h("span", result.names[0], " ", h("span.muted", result.names[1])),
        h("span.muted", result.where),
      );
    const rest =
      results.length > SHOWN
        ? count(results.length - SHOWN, "more unit")
        : !results.length && "No booking or plate matches";
    fill(list, results.slice(0, SHOWN).map(option), rest && h("li.muted", { role: "presentation" }, rest));
    input.setAttribute("aria-activedescendant", results.length ? `result-${active}` : "");
  }

  function choose(result) {
    open(false);
    result?.go();
  }

  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && event.key !== "Enter") return;
    event.preventDefault();
    if (!step) return choose(results[active]);
    active = Math.max(0, Math.min(active + step, results.length - 1, SHOWN - 1));
    open(true);
    draw();
  }

  function shortcut(event) {
    if (event.key !== "/" || event.target.closest("input, select, textarea, dialog")) return;
    event.preventDefault();
    input.focus();
    input.select();
  }

  addEventListener("keydown", shortcut);
  return { element: h("div.search", input, list), refresh, close: () => removeEventListener("keydown", shortcut) };
}
