// Where the ship is, and what can be reported of her call.
import { get, voyagePath } from "../api.js";
import { attempt, button, dialog, fill, h, toast } from "../dom.js";
import { callName, count, moment, unitKey } from "../format.js";
import { outcome } from "../forms/fields.js";
import { openClosures } from "./closures.js";
import { reportCall, withUndo } from "./reports.js";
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
        !finished && [
          links,
          act("Fuel and tanks", () => openTanks(id, index)),
          act("Close or hold", () => openClosures(id)),
        ],
        last && act(`Take back ${last[2]}`, () => takeBack(...last)),
        !finished &&
          (inPort
            ? act("Departed", () => openDeparture(id, index), ".primary")
            : act("Arrived", () => arrive(call), ".primary")),
      ),
    );
  }

  const withdraw = (type, call) => reportCall(id, type, call.id, { withdrawn: true });

  async function arrive(call) {
    await reportCall(id, "port.arrived", call.id);
    withUndo(`She has arrived at ${callName(call)}.`, () => withdraw("port.arrived", call));
  }

  async function takeBack(type, call, name) {
    if (!confirm(`Take back the ${name} ${name === "arrival" ? "at" : "from"} ${callName(call)}?`)) return;
    const position = async () => JSON.stringify(whereIs(await get(voyagePath(id, "/summary"))));
    const before = await position();
    await withdraw(type, call);
    if ((await position()) !== before) return toast(`The ${name} is taken back.`);
    toast(`Later reports of cargo show that the ${name} took place. Take those back first, in the tally.`, {
      fault: true,
    });
  }

  return { element, draw };
}

/** Asks what is aboard. The plan that it names is the one whose figures it shows. */
async function openDeparture(id, index) {
  const [voyage, plan] = await Promise.all([get(voyagePath(id)), get(voyagePath(id, "/plan"))]);
  const call = voyage.calls[index];
  const tallied = voyage.actuals?.loaded ?? [];
  const aboard = new Set([...tallied, ...(plan.legs[index - 1]?.placements ?? [])].map(unitKey));
  const open = plan.legs[index].placements.filter((at) => !aboard.has(unitKey(at))).length;
  const result = outcome();

  const depart = (loaded) => () =>
    result.run("Sending…", async () => {
      await reportCall(id, "port.departed", call.id, { loaded, plan_version: plan.version });
      box.close();
      withUndo(`She has left ${callName(call)}.`, () => reportCall(id, "port.departed", call.id, { withdrawn: true }));
    });
  const way = (label, loaded, about) => h("li", h("p", about), button(label, depart(loaded), ".primary"));
  const ways = open
    ? [
        way(
          "Loaded as planned",
          "as_planned",
          `The ${count(open, "unit")} not tallied went aboard too, as plan version ${plan.version} has it.`,
        ),
        way("Loaded as tallied", "as_reported", `The ${count(open, "unit")} not tallied stayed ashore.`),
      ]
    : way("Loaded as tallied", "as_reported", "The plan has nothing more to load here.");
  const box = dialog(
    `Departure from ${callName(call)}`,
    h(
      "form",
      plan.status === "unsafe" && h("p.notice", "The plan is unsafe. Read its violations before she sails."),
      h("p", h("strong", `${count(tallied.length, "unit")} tallied here.`)),
      h("ul.choices", ways),
      result.element,
    ),
  );
}
