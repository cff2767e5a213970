// A tab for each leg.
import { fill, h } from "./dom.js";
import { callName } from "./format.js";

export function legTabs(state, showLeg) {
  const element = h("div.tabs", { role: "tablist", "aria-label": "Legs", onkeydown });

  function onkeydown(event) {
    const tabs = [...element.children];
    const at = tabs.indexOf(document.activeElement);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to % tabs.length).focus();
    document.activeElement.click();
  }

  function tab(call, index) {
    const { calls, actuals } = state.voyage;
    const leg = index + 1;
    const sailed = actuals?.legs?.length ?? 0;
    const stage = leg > sailed ? "" : leg === sailed && !actuals.arrived ? " · under way" : " · sailed";
    const unsafe = state.plan?.violations.some((violation) => violation.leg === leg);
    const chosen = leg === state.leg;
    return h(
      "button",
      {
        type: "button",
        role: "tab",
        "data-key": leg,
        "aria-selected": String(chosen),
        tabindex: chosen ? 0 : -1,
        onclick: () => showLeg(leg),
      },
      h("small", `Leg ${leg}${stage}`, unsafe && h("b.fault", " · unsafe")),
      `${callName(call)} › ${callName(calls[leg])}`,
    );
  }

  return { element, draw: () => fill(element, state.voyage.calls.slice(0, -1).map(tab)) };
}
