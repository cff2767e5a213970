// @ts-check
// A driver says who he is. The service knows a job's holder only by that name.
import { button, fill, h, steady } from "../dom.js";
import { address, plainPlate } from "../format.js";
import { field, outcome, textInput } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { followCall } from "./following.js";
import { nameOf } from "./jobs.js";
import { callNow, whyNoJob } from "./words.js";

const TUGS_SHOWN = 24;

export function signOnPage(id, known) {
  const [tugs, name, result] = [h("div.tugs"), textInput("by", "", { maxlength: 60 }), outcome()];
  const fillTugs = steady(tugs);
  const following = followCall(id, known, draw, () => false);
  const { state } = following;
  const jobOf = (by) => state.offer?.under_way?.find((job) => plainPlate(job.by ?? "") === plainPlate(by));
  // "tug1" is the Tug 1 who has a job, and not a second driver.
  const go = (by) => void (location.hash = address({ voyage: id, view: "driver", by: jobOf(by)?.by ?? by }));

  function draw() {
    if (!state.offer) return fill(tugs, state.fault && h("p.notice", state.fault));
    const { work } = callNow(state);
    const names = Array.from({ length: Math.min(work?.tugs ?? 0, TUGS_SHOWN) }, (_, n) => `Tug ${n + 1}`);
    const jobs = names.map((by) => jobOf(by) && nameOf(jobOf(by)));
    const tug = (by, n) => button([by, h("small", jobs[n] ? `has ${jobs[n]}` : "free")], () => go(by));
    fillTugs([names, jobs], () => (work ? names.map(tug) : h("p.answer", whyNoJob(state))));
  }

  function signOn() {
    if (!plainPlate(name.value)) throw refusal(["by"], "Give your tug's name, or your own vehicle's plate.");
    go(name.value.trim());
  }

  const form = h(
    "form",
    { onsubmit: (event) => (event.preventDefault(), result.run("", signOn)) },
    field("Or another name, or your own vehicle's plate", name),
    result.element,
    h("button.primary", "Go on"),
  );
  const element = h("div.driver", h("h1", "Who are you?"), tugs, form);
  return { element, update: following.update, close: following.close };
}
