// @ts-check
// The foreman's drawing: the decks as they are now, with the jobs that are under way moving over them.
import { keepingUp } from "../keeping-up.js";
import { quayPlan, sheetNow, sheetsOf, showSheet } from "./decks.js";
import { Traffic } from "./traffic.js";

/** `state` is that of `followCall`. */
export function liveDecks(state) {
  const [plan, fetchSheets] = [quayPlan(), sheetsOf(state.id)];
  const traffic = new Traffic(plan, draw);
  let [sheets, version, isClosed] = [null, null, false];
  // Watching the whole ship matters more here than reading her plates.
  plan.camera.readableWidth = 420;
  plan.canvas.after(traffic.canvas);

  function draw() {
    const { voyage } = state;
    if (sheets) showSheet(plan, sheetNow(sheets, voyage, traffic.units), voyage);
  }

  async function step() {
    const wanted = state.offer.plan_version ?? state.summary.plan?.version;
    if (isClosed || !wanted || wanted === version) return false;
    const began = performance.now();
    [sheets, version] = [await fetchSheets(state.voyage, wanted), wanted];
    draw();
    // Each report makes a new plan, and the planner needs the processor too.
    await new Promise((resolve) => setTimeout(resolve, 2 * (performance.now() - began)));
    return true;
  }

  // The marks stay as they were drawn last until the next try succeeds.
  const refresh = keepingUp(step, () => {});
  let drawn;
  return {
    element: plan.element,
    update() {
      if (state.offer === drawn) return;
      drawn = state.offer;
      traffic.show(state.offer.under_way ?? [], state.voyage);
      draw();
      refresh();
    },
    close() {
      isClosed = true;
      traffic.close();
      plan.close();
    },
  };
}
