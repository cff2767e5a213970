// @ts-check
// A unit's card in the tally.
import { h } from "../dom.js";
import { count, number } from "../format.js";

const STATES = {
  aboard: ["good", "loaded"],
  discharged: ["good", "discharged"],
  missed: ["warn", "did not come"],
  ashore: ["warn", "not in the plan"],
  discharge: ["plain", "to discharge"],
};

/** Panels that go to one level share a sentence. */
export function panelOrders(moves) {
  const order = ([level, some]) => {
    const panels = `panel${some.length > 1 ? "s" : ""} ${some.map(({ panel }) => panel).join(", ")}`;
    return level === null ? `Stow ${panels}.` : `Set ${panels} to ${level} m.`;
  };
  const levels = [...new Set(moves.map(({ level }) => level ?? null))];
  return levels.map((level) => order([level, moves.filter((move) => (move.level ?? null) === level)])).join(" ");
}

/** All that a card says, as plain data, so that a card whose words are the same need not be drawn again. */
export function cardWords(unit) {
  const [tone, state] = STATES[unit.status] ?? [];
  const isLeaving = unit.status.startsWith("discharge");
  const isOpen = unit.status === "load" || unit.status === "discharge";
  return {
    name: unit.name,
    order: unit.panels?.length ? `Before this unit: ${panelOrders(unit.panels)}` : null,
    chips: [
      state && [unit.isUnsent ? "plain" : tone, state],
      unit.isUnsent && ["warn", "not sent yet"],
      unit.isFaulty && ["bad", "unsafe"],
      unit.isStuck && ["bad", "no way to the quay"],
      unit.goods && ["bad", unit.goods],
      unit.shifted && ["plain", "shifted"],
      isOpen && unit.by !== undefined && ["plain", unit.by ? `with ${unit.by}` : "on its way"],
    ].filter(Boolean),
    where: unit.position ?? (unit.status === "load" ? "Its mark is taken. The next plan gives it another." : null),
    facts: [
      unit.category,
      `${number(unit.length, 1)} m`,
      unit.weighed ? `${number(unit.weighed, 2)} t weighed` : `${number(unit.weight, 2)} t`,
      (!isLeaving || unit.shifted) && `for ${unit.bound}`,
      unit.lashings > 0 && count(unit.lashings, "lashing"),
      unit.ramp && `by ramp ${unit.ramp}`,
    ].filter(Boolean),
  };
}

/** `actions` are pairs of a label and what a press does. */
export function card({ name, order, chips, where, facts }, actions) {
  const control = ([label, onclick]) =>
    h(
      label === "Loaded" || label === "Discharged" ? "button.primary" : "button",
      { type: "button", "aria-label": `${label}: ${name}`, "data-key": `${label} ${name}`, onclick },
      label,
    );
  return h(
    "li.card",
    order && h("p.answer.warn", order),
    h(
      "div.unit",
      h(
        "div.chips",
        h("h2", name),
        chips.map(([tone, text]) => h(`span.chip.${tone}`, text)),
      ),
      where && h("p.where", where),
      h("p.muted", facts.join(" · ")),
    ),
    h("div.actions", actions.map(control)),
  );
}
