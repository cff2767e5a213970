// @ts-check
// Where the ship is, and what can be reported of her call.
import { perform } from "../actions/perform.js";
import { attempt, button, fill, h } from "../dom.js";
import { callName, moment } from "../format.js";
import { openClosures } from "./closures.js";
import { openDeparture } from "./departure.js";
import { openTanks } from "./tanks.js";

/** The index of the call that she is at or bound for, and whether she is there. She starts in her first port. */
export function whereIs({ calls, next_call: next, arrived, finished }) {
  const index = finished || !next ? calls.length - 1 : calls.findIndex(({ id }) => id === next.id);
  return { index, call: calls[index], inPort: !index || arrived || finished };
}

/** `links` lead to the voyage's other pages. */
export function callBar(id, links) {
  const element = h("section.card.call-bar", { "aria-label": "The call", hidden: true });
  let drawn;

  function draw(summary) {
    const { index, call, inPort } = whereIs(summary);
    const { calls, finished, cancelled } = summary;
    const says = JSON.stringify([index, inPort, calls, finished, cancelled]);
    if (says === drawn) return;
    drawn = says;
    const time = inPort ? call.etd : call.eta;
    const last = inPort
      ? index > 0 && ["port.arrived", call, "arrival"]
      : ["port.departed", calls[index - 1], "departure"];
    const act = (label, run, kind) => button(label, () => attempt(run), kind);
    element.hidden = Boolean(cancelled);
    fill(
      element,
      h(
        "p",
        h("strong", `${finished ? "Ended at" : inPort ? "In port at" : "Bound for"} ${callName(call)}`),
        !finished && time && h("span.muted", ` · ${inPort ? "leaves" : "arrives"} ${moment(time)}`),
      ),
      h(
        "div.tools",
        links,
        !finished && [act("Fuel and tanks", () => openTanks(id, index)), act("Close or hold", () => openClosures(id))],
        last && act(`Take back ${last[2]}`, () => takeBack(...last)),
        !finished &&
          (inPort
            ? act("Departed", () => openDeparture(id, index), ".primary")
            : act("Arrived", () => arrive(call), ".primary")),
      ),
    );
  }

  const arrive = (call) =>
    perform({
      voyage: id,
      events: [["port.arrived", { call: call.id }]],
      done: `She has arrived at ${callName(call)}.`,
    });

  async function takeBack(type, call, name) {
    const what = `${name} ${name === "arrival" ? "at" : "from"} ${callName(call)}`;
    const data = { call: call.id, withdrawn: true };
    if (confirm(`Take back the ${what}?`))
      await perform({ voyage: id, events: [[type, data]], done: `The ${what} is taken back.` });
  }

  return { element, draw };
}
