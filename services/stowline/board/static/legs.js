// A tab for each leg.
import { h, tabList } from "./dom.js";
import { callName } from "./format.js";

export function legTabs(state, showLeg) {
  const tabs = tabList("Legs");

  function tab(call, index) {
    const { calls, actuals } = state.voyage;
    const leg = index + 1;
    const sailed = actuals?.legs?.length ?? 0;
    const stage = leg > sailed ? "" : leg === sailed && !actuals.arrived ? " · under way" : " · sailed";
    const unsafe = state.plan?.violations.some((violation) => violation.leg === leg);
    const approval = state.plan?.legs[index]?.approval;
    const approved = approval && (approval.current ? " · approved" : h("b.fault", " · lapsed"));
    const content = [
      h("small", `Leg ${leg}${stage}`, approved, unsafe && h("b.fault", " · unsafe")),
      `${callName(call)} › ${callName(calls[leg])}`,
    ];
    return [content, leg === state.leg, () => showLeg(leg)];
  }

  return { element: tabs.element, draw: () => tabs.show(state.voyage.calls.slice(0, -1).map(tab)) };
}
