// @ts-check
// Drives each job that is under way along its route. Only starts and ends are reported, so the rest is an estimate.
import { h } from "../dom.js";
import { unitKey } from "../format.js";
import { Painter } from "../plan/painter.js";
import { Way } from "../plan/way.js";
import { headingOf, lookOf } from "./decks.js";
import { jobKey } from "./jobs.js";

/** @import { Job } from "./jobs.js" */

/** Until a job has been seen from start to end. */
const USUAL_MS = 180_000;
const TIMED_JOBS = 7;
/** A job that is not reported done stops at this share of its way. One that is done drives the rest in `LAST_MS`. */
const [NEARLY, LAST_MS] = [0.97, 450];
const TRAIL = { stroke: "#0b2fe066", width: 1.5, dash: [5, 4] };

export class Traffic {
  canvas = h("canvas.traffic", { "aria-hidden": "true" });
  #painter = new Painter(this.canvas);
  /** By job, each with its `way`, when it `began`, and once it is done when it `ended` and the `share` it had reached. */
  #moving = new Map();
  #took = [];
  #frame = null;
  #hasShown = false;

  /** `plan` is the DeckPlan under the canvas. `onParked` is called when a unit has come to the end of its way. */
  constructor(plan, onParked) {
    this.plan = plan;
    this.onParked = onParked;
  }

  get units() {
    return new Set([...this.#moving.values()].map(({ job }) => unitKey(job)));
  }

  /**
   * @param {Job[]} jobs Those under way.
   * @param {any} voyage
   */
  show(jobs, voyage) {
    const [now, open] = [performance.now(), new Map(jobs.map((job) => [jobKey(job), job]))];
    const { loaded = [], returned = [], discharged = [] } = voyage.actuals ?? {};
    const reported = { load: [...loaded, ...returned], discharge: discharged };
    for (const [key, mover] of this.#moving) {
      if (open.has(key) && !mover.ended) open.delete(key);
      else if (!reported[mover.job.kind].some((unit) => unitKey(unit) === unitKey(mover.job))) this.#moving.delete(key);
      else if (!mover.ended) {
        Object.assign(mover, { share: mover.reached ?? 0, ended: now });
        this.#took = [...this.#took, now - mover.began].slice(-TIMED_JOBS);
      }
    }
    for (const [key, job] of open) {
      const look = lookOf(job, voyage);
      const earlier = this.#hasShown ? 0 : Math.max(0, Date.now() - Date.parse(job.time) || 0);
      this.#moving.set(key, { job, look, way: job.route?.length ? new Way(job, look) : null, began: now - earlier });
    }
    this.#hasShown = true;
    this.#frame ??= requestAnimationFrame(this.#paint);
  }

  #share({ began, ended, share }, now) {
    if (ended) return share + (1 - share) * Math.min(1, (now - ended) / LAST_MS);
    const usual = this.#took.toSorted((a, b) => a - b)[this.#took.length >> 1] ?? USUAL_MS;
    return Math.min(NEARLY, (now - began) / usual);
  }

  #paint = () => {
    const { canvas, plan } = this;
    const now = performance.now();
    if (canvas.width !== plan.canvas.width || canvas.height !== plan.canvas.height)
      Object.assign(canvas, { width: plan.canvas.width, height: plan.canvas.height });
    this.#painter.context.reset();
    const parked = [...this.#moving].filter(([, { ended }]) => ended + LAST_MS < now);
    for (const mover of plan.layout ? this.#moving.values() : []) this.#draw(mover, now);
    for (const [key] of parked) this.#moving.delete(key);
    if (parked.length) this.onParked();
    this.#frame = this.#moving.size || parked.length ? requestAnimationFrame(this.#paint) : null;
  };

  #draw(mover, now) {
    const { job, look, way } = mover;
    // A shorter estimate may move a unit on, but a longer one must not drive it back.
    const share = (mover.reached = Math.max(mover.reached ?? 0, this.#share(mover, now)));
    const isStill = !way || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const at = isStill
      ? { ...job, heading: headingOf(job) }
      : way.at(way.length * (job.kind === "load" ? share : 1 - share));
    for (const { deck, line } of way?.stretches ?? []) if (this.#onDeck(deck)) this.#painter.shape(line, TRAIL);
    if (!this.#onDeck(at.deck)) return;
    this.#painter.unit({ ...at, look, size: 0 });
    const size = 11 / this.plan.camera.scale;
    const above = -at.y - look.width / 2 - 0.8 * size;
    this.#painter.label({ x: at.x, y: above, text: job.by ?? "", size, colour: "#16232e", bold: true, halo: true });
  }

  /** Makes the painter draw in this deck's metres. */
  #onDeck(id) {
    const { camera, layout } = this.plan;
    const deck = layout.decks.find((each) => each.id === id);
    const origin = deck && camera.toScreen({ x: 0, y: deck.centreLine });
    if (origin) this.#painter.view(camera.scale, origin.x, origin.y);
    return deck;
  }

  close() {
    cancelAnimationFrame(this.#frame);
  }
}
