// The rules of a voyage that a planner may want to change. The others stay as they were.
import { fill, h } from "../dom.js";
import { choice, field, figureInput, figureOf, parts, textInput } from "../forms/fields.js";
import { METRES, SMALL } from "../numbers.js";

const CHOICES = {
  continuing_cargo: ["Continuing cargo", ["fixed", "Keeps its place"], ["relocate", "May be moved"]],
  driving: ["Driving", ["steered", "Steered"], ["sliding", "Sliding"]],
};
const FIGURES = {
  overhead_clearance: ["Overhead clearance (m)", 0.1, METRES],
  shift_cost: ["Cost of a shift", 0],
  awkward_price: ["Awkward move (share of fare)", 0.6, SMALL],
  weight_margin: ["Margin on weights (%)", "none", SMALL],
};

export function ruleFields() {
  const element = h("div.fields");
  let read;

  function show(rules) {
    const choices = Object.entries(CHOICES).map(([name, [, ...options]]) => [
      name,
      choice(`rules.${name}`, options, rules[name]),
    ]);
    const figures = Object.entries(FIGURES).map(([name, [, placeholder, measure]]) => [
      name,
      figureInput(`rules.${name}`, rules[name], { placeholder, measure }),
    ]);
    const walkway = figureInput("rules.fire.walkway_every", rules.fire?.walkway_every, {
      placeholder: "none",
      measure: METRES,
    });
    const designated = textInput("rules.fire.designated", rules.fire?.designated?.join("; "), { placeholder: "none" });
    fill(
      element,
      [...choices, ...figures].map(([name, control]) => field((CHOICES[name] ?? FIGURES[name])[0], control)),
      field("Fire walkway every (m)", walkway),
      field("Tags kept to designated areas", designated),
    );
    read = () => {
      const fire = { ...rules.fire, walkway_every: figureOf(walkway), designated: parts(designated.value) };
      return {
        ...rules,
        ...Object.fromEntries(choices.map(([name, control]) => [name, control.value])),
        ...Object.fromEntries(figures.map(([name, control]) => [name, figureOf(control)])),
        fire: rules.fire || fire.walkway_every !== undefined || fire.designated.length ? fire : undefined,
      };
    };
  }

  return { element, show, read: () => read() };
}
