// @ts-check
// The driver's drawing: only the decks that his way crosses, and only as much of them as it takes.
import { unitKey } from "../format.js";
import { keepingUp } from "../keeping-up.js";
import { Way } from "../plan/way.js";
import { headingOf, lookOf, quayPlan, sheetNow, sheetsOf, showSheet } from "./decks.js";
import { jobKey } from "./jobs.js";

const MARGIN_METRES = 14;

/** `state` is that of `followCall`. */
export function wayDrawing(state) {
  const [plan, fetchSheets] = [quayPlan(), sheetsOf(state.id)];
  let [wanted, drawn] = [null, null];
  const says = (job) => job && jobKey(job) + Boolean(job.route?.length);

  function draw(job, sheets) {
    const { voyage } = state;
    const sheet = sheetNow(sheets, voyage, new Set([job, ...(state.offer.under_way ?? [])].map(unitKey)));
    const look = lookOf(job, voyage);
    const route = job.route ?? [];
    const along = [job.x, ...route.flatMap(({ points }) => points.map(([x]) => x))];
    const cropped = ({ box: [left, top, right, bottom], units, ...deck }) => ({
      ...deck,
      box: [
        Math.max(left, Math.min(...along) - MARGIN_METRES),
        top,
        Math.min(right, Math.max(...along) + MARGIN_METRES),
        bottom,
      ],
      units: [
        ...units.filter((unit) => !unit.isMark),
        ...(deck.id === job.deck ? [{ ...job, heading: headingOf(job), look, size: 0 }] : []),
      ],
    });
    const decks = sheet.decks.filter(({ id }) => id === job.deck || route.some(({ deck }) => deck === id));
    showSheet(plan, { ...sheet, decks: decks.map(cropped) }, voyage);
    plan.select(plan.layout.units.get(unitKey(job)));
    plan.showRoute(route.length ? new Way(job, look).stretches : []);
    // The drawing is then as high as its decks are at the screen's width.
    const { left, right, bottom } = plan.layout.box;
    plan.canvas.parentElement.style.aspectRatio = String((right - left) / (bottom + 2));
    plan.fit();
  }

  async function step() {
    const job = wanted;
    if (!job || says(job) === drawn) return false;
    const sheets = await fetchSheets(state.voyage, state.offer.plan_version);
    if (says(job) === says(wanted)) draw(job, sheets), (drawn = says(job)), (plan.element.hidden = false);
    return true;
  }

  // The job's words stand without the drawing, until the next try succeeds.
  const refresh = keepingUp(step, () => {});
  plan.element.hidden = true;
  return {
    element: plan.element,
    /** @param {import("./jobs.js").Job | undefined} job */
    show(job) {
      wanted = job;
      plan.element.hidden = !job || says(job) !== drawn;
      refresh();
    },
    close: () => ((wanted = null), plan.close()),
  };
}
