// @ts-check
// A driver's page: his one job, or why there is none. A tug gets job after job, and an own driver only his vehicle's.
import { attempt, button, h, steady } from "../dom.js";
import { address, callName, plainPlate, unitKey } from "../format.js";
import { keepingUp } from "../keeping-up.js";
import { followCall } from "./following.js";
import { jobCard } from "./job-card.js";
import { finishJob, handBack, jobKey, nameOf, startJob } from "./jobs.js";
import { wayDrawing } from "./way-drawing.js";
import { callNow, whyNoJob } from "./words.js";

/** The next job comes under the finger that ended the last, so its buttons wait a moment. */
const SETTLE_MS = 1000;

/** The unit whose plate this is, if the voyage has one that is worked at the call. */
function vehicleOf(by, voyage, call) {
  for (const { id, references = [], load, discharge, cancelled } of voyage.bookings) {
    const unit = 1 + references.findIndex((reference) => plainPlate(reference) === plainPlate(by));
    if (unit && (discharge === call.id || (load === call.id && !cancelled))) return { booking: id, unit };
  }
}

export function driverPage(id, by, known) {
  const [who, card, buttons] = [h("p.who"), h("section.card.job", { "aria-live": "polite" }), h("div.job-buttons")];
  const [fillWho, fillCard, fillButtons] = [who, card, buttons].map(steady);
  const following = followCall(id, known, draw, (offer) => keyOf(mine(offer)[0]) !== voyageFor);
  const { state } = following;
  const drawing = wayDrawing(state);
  /** He `wants` a job from when he asks until he gets one. `given` is that answer, while the offer lags behind it. */
  let [wants, side, given, shown, vehicle, voyageFor] = [false, "quay", null, undefined, undefined, undefined];
  let [remark, isSettled, settling, askedAt] = [null, true, undefined, null];

  /** The jobs that he has ended here. Any other that goes was taken off him. */
  const ended = new Set();

  const keyOf = (job) => job && jobKey(job);
  const isMine = (job) => plainPlate(job.by ?? "") === plainPlate(by) || (vehicle && unitKey(job) === unitKey(vehicle));
  const mine = (offer) => (offer.under_way ?? []).filter(isMine);

  function jobNow() {
    const held = mine(state.offer);
    if (state.offer.state_version > given?.state_version || held.some((job) => keyOf(job) === keyOf(given?.move)))
      given = null;
    return [...held, ...(given ? [given.move] : [])].find(following.isOpen);
  }

  /** At once, and again for each offer that has a job for him. But only when the service knows what became of his last. */
  const ask = keepingUp(
    async () => {
      const { offer } = state;
      const isWorthAsking = !askedAt || (askedAt !== offer && offer.moves?.some((job) => !vehicle || isMine(job)));
      if (!wants || shown || following.notSent().length || !isWorthAsking) return false;
      const answer = await startJob(id, { by, from: side, ...vehicle });
      [askedAt, given] = [offer, answer.move ? answer : null];
      if (answer.move) following.refresh();
      draw();
      return true;
    },
    (error) => {
      if (!error.isPassing) [wants, remark] = [false, error.message];
      draw();
    },
  );

  function draw() {
    if (!state.offer) return fillCard(state.fault, () => h(state.fault ? "p.notice" : "p", state.fault ?? "Loading…"));
    const call = callNow(state);
    vehicle = vehicleOf(by, state.voyage, call);
    voyageFor = keyOf(mine(state.offer)[0]);
    const job = jobNow();
    if (keyOf(job) !== keyOf(shown)) takeUp(job);
    shown = job;
    const change = () => h("a", { href: address({ voyage: id, view: "driver" }) }, "Not you?");
    fillWho(callName(call), () => [h("strong", by), ` at ${callName(call)} `, change()]);
    drawing.show(job);
    job ? drawJob(job) : drawWaiting();
    ask();
  }

  function takeUp(job) {
    const isTakenOff = shown && following.isOpen(shown) && !job && !ended.has(keyOf(shown)) && !isOwnReported();
    remark = isTakenOff
      ? `${nameOf(shown)} is no longer your job. Somebody else has reported it or taken it back.`
      : null;
    if (!job) return;
    [wants, isSettled] = [false, false];
    ended.delete(keyOf(job));
    clearTimeout(settling);
    settling = setTimeout(() => ((isSettled = true), draw()), SETTLE_MS);
    if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(200);
  }

  function drawJob(job) {
    const end = (report, goesOn) => () =>
      attempt(() => {
        ended.add(keyOf(job));
        if (goesOn) side = job.kind === "load" ? "ship" : "quay";
        const sent = report(id, job);
        [wants, askedAt] = [goesOn && !vehicle, null];
        draw();
        return sent;
      });
    const cancelled = state.summary.cancelled && "The voyage is cancelled. Ask the foreman before you go on.";
    const unsafe = state.summary.plan?.status === "unsafe" && "The plan is unsafe. Ask the foreman before you go on.";
    const warning = cancelled || unsafe;
    fillCard([job, warning, state.voyage.state_version], () => [
      warning && h("p.notice", warning),
      jobCard(job, state.voyage),
    ]);
    const control = (...parts) => Object.assign(button(...parts), { disabled: !isSettled });
    fillButtons([job, isSettled], () => [
      control("Hand back", end(handBack, false)),
      control("Done", end(finishJob, true), ".primary"),
    ]);
  }

  function isOwnReported() {
    const { loaded = [], discharged = [] } = state.voyage.actuals ?? {};
    return vehicle && [...loaded, ...discharged].some((unit) => unitKey(unit) === unitKey(vehicle));
  }

  /** A headline, and its reason. */
  function situation() {
    const { moves = [], waiting } = state.offer;
    if (following.notSent().length) return ["Sending…", "Your next job comes once the service has this report."];
    if (isOwnReported()) return ["You are done", "Your vehicle has been reported."];
    if (waiting?.code === "done") return ["The work is done", whyNoJob(state)];
    if (!moves.length) return [wants ? "Wait here" : "No job now", whyNoJob(state)];
    if (vehicle && wants) return ["Wait here", "This page calls you forward when it is your turn."];
    if (vehicle) return ["Are you at your vehicle?", "Say so, and this page calls you forward when it is your turn."];
    return wants ? ["Finding your job…", ""] : ["There is work", "Take a job when you are ready."];
  }

  function drawWaiting() {
    const [headline, reason] = situation();
    fillCard([headline, String(reason), remark], () => [
      h("h2.plate", headline),
      h("p.position", reason),
      remark && h("p.answer.warn", remark),
    ]);
    const isOver = isOwnReported() || !callNow(state).work || state.summary.cancelled;
    const toggle = () => attempt(() => (([wants, remark, askedAt] = [!wants, null, null]), draw()));
    const label = wants ? "Take a break" : vehicle ? "I am ready" : "Take a job";
    fillButtons([label, Boolean(isOver)], () => !isOver && button(label, toggle, wants ? "" : ".primary"));
  }

  return {
    element: h("div.driver", h("h1.unseen", `Jobs of ${by}`), who, card, drawing.element, buttons),
    update: following.update,
    close() {
      wants = false;
      clearTimeout(settling);
      following.close();
      drawing.close();
    },
  };
}
