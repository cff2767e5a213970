// One voyage: fetches what its latest plan needs, and hands that to the parts of the page.
import { get, voyagePath } from "./api.js";
import { callBar } from "./call/bar.js";
import { playerBar } from "./call/player.js";
import { withChanges } from "./changes.js";
import { button, fill, h } from "./dom.js";
import { fetchPlan, fetchSheet } from "./following.js";
import { address, unitKey } from "./format.js";
import { openUpload } from "./forms/upload.js";
import { heading } from "./heading.js";
import { legTabs } from "./legs.js";
import { sidePanels } from "./panels/side.js";
import { pinUnit } from "./pins.js";
import { DeckPlan } from "./plan/deck-plan.js";
import { Way } from "./plan/way.js";
import { approvalButton } from "./record/approval.js";
import { searchBox } from "./search.js";
import { describeUnit } from "./unit.js";

const RETRY_MS = 3000;

export function voyagePage(id, known) {
  /** What is on show. `voyage` is as `plan` answered it, and `sheet` is the drawing of `leg`. */
  const state = { id, summary: known, ship: null, voyage: null, plan: null, sheet: null, leg: null, changes: [] };
  const actions = { showLeg, showUnit, showBooking };
  const decks = new DeckPlan({
    describe: (unit) => describeUnit(state, unit),
    onSelect,
    onPin: (unit, place) => pinUnit(state, unit, place),
  });
  const top = heading(state);
  const tabs = legTabs(state, showLeg);
  const side = sidePanels(state, actions);
  const search = searchBox(state, { ...actions, onMatch: (test) => decks.highlight(test) });
  const fault = h("p.notice", { role: "alert", hidden: true });
  const link = (label) => h("a.button", { href: address({ voyage: id, view: label.toLowerCase() }) }, label);
  const call = callBar(id, ["Tally", "Quay", "Driver"].map(link));
  // The plan holds still while it is played, and catches up afterwards.
  const player = playerBar(state, decks, refresh);
  const upload = button("Choose a file", () => openUpload(state.summary), ".primary");
  const noCargo = h(
    "div.no-cargo",
    { hidden: true },
    h("strong", "No cargo is booked. Drop a cargo list here."),
    upload,
  );
  const approval = approvalButton(state);
  const toolbar = h("div.toolbar", tabs.element, player.opener, approval.element, search.element);
  const drawing = h("section.card.drawing", toolbar, player.element, noCargo, decks.element);
  let wantedLeg = null;
  let queue = Promise.resolve();
  let queued = false;
  let closed = false;

  /** One refresh at a time, and one more for everything that happened meanwhile. */
  function refresh() {
    if (queued || closed) return queue;
    queued = true;
    return (queue = queue.then(load).then(() => (fault.hidden = true), failed));
  }

  function failed(error) {
    fault.hidden = false;
    fill(fault, error.message);
    setTimeout(refresh, RETRY_MS);
  }

  async function load() {
    queued = false;
    const fetched = state.summary ?? (await get(voyagePath(id, "/summary")));
    const summary = (state.summary ??= fetched);
    call.draw(summary);
    if (player.isOpen()) return;
    const version = summary.plan?.version;
    const next = state.voyage && version === state.plan?.version ? { ...state } : await fetchPlan(state, summary);
    const leg = Math.min(wantedLeg ?? currentLeg(next.voyage), next.voyage.calls.length - 1);
    if (next.plan === state.plan && leg === state.leg && state.sheet) return;
    const sheet = await fetchSheet(state, next, leg);
    if (next.plan !== state.plan) state.changes = withChanges(state.changes, state, next);
    Object.assign(state, { ship: next.ship, voyage: next.voyage, plan: next.plan, sheet, leg });
    state.bookings = new Map(state.voyage.bookings.map((booking) => [booking.id, booking]));
    if (!closed) draw();
  }

  function draw() {
    player.close();
    player.opener.disabled = !state.plan;
    noCargo.hidden = state.bookings.size > 0;
    top.draw();
    tabs.draw();
    approval.draw();
    decks.show(state);
    side.draw();
    search.refresh();
  }

  async function onSelect(unit) {
    side.select(unit, null);
    if (!unit || player.isOpen()) return;
    const query = { booking: unit.booking, unit: unit.unit, leg: state.leg, version: state.plan.version };
    const way = await get(voyagePath(id, "/way", query)).catch((error) => ({ fault: error.message }));
    if (decks.selected !== unit) return;
    // Of a unit that came aboard earlier, the way in led past cargo that is not on this leg's drawing.
    const shown = way.load?.call === state.voyage.calls[state.leg - 1].id ? way.load : (way.discharge ?? way.load);
    if (shown) {
      const driven = new Way(shown.move, unit.look, shown === way.load ? "load" : "discharge");
      const ashore = shown.ashore.map(([booking, unit]) => decks.layout.units.get(unitKey({ booking, unit })));
      decks.showRoute(driven.stretches);
      decks.veilAshore(ashore.filter((other) => other && driven.passes(other)).map(unitKey));
    }
    side.select(unit, { ...way, move: shown?.move });
  }

  function showLeg(leg) {
    wantedLeg = leg;
    player.close();
    return refresh();
  }

  /** On the leg on show if it is aboard then, and otherwise on its first. */
  async function showUnit(unit, leg = state.leg) {
    const carries = (n) => state.plan.legs[n - 1]?.placements.some((at) => unitKey(at) === unitKey(unit));
    const found = [leg, ...state.plan.legs.map((_, index) => index + 1)].find(carries);
    if (found === undefined) return showBooking(unit.booking);
    await showLeg(found);
    decks.goTo(unitKey(unit));
  }

  function showBooking(booking) {
    top.editBooking(booking);
  }

  const dropping = {
    ondragover: (event) => event.dataTransfer.types.includes("Files") && event.preventDefault(),
    ondrop(event) {
      event.preventDefault();
      if (event.dataTransfer.files.length) openUpload(state.summary, event.dataTransfer.files[0]);
    },
  };

  refresh();
  return {
    element: h("div.voyage", dropping, top.element, call.element, fault, h("div.workspace", drawing, side.element)),
    update(summary) {
      if (summary.id !== id) return;
      // The page goes along with the ship when she arrives or leaves.
      if (summary.next_call?.id !== state.summary?.next_call?.id || summary.arrived !== state.summary?.arrived)
        wantedLeg = null;
      state.summary = summary;
      top.draw();
      side.drawEvents();
      refresh();
    },
    close() {
      closed = true;
      player.close();
      decks.close();
      search.close();
    },
  };
}

/** The leg that is being loaded, or the one under way. */
function currentLeg({ actuals }) {
  const sailed = actuals?.legs?.length ?? 0;
  return sailed && !actuals.arrived ? sailed : sailed + 1;
}
