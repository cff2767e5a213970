// @ts-check
// The foreman's view of a directed call: where every unit is, when she will be ready, and the gate.
import { callBar } from "../call/bar.js";
import { attempt, button, fill, h, steady, tabList } from "../dom.js";
import { callName, moment, number, plainPlate } from "../format.js";
import { followCall } from "./following.js";
import { nameOf } from "./jobs.js";
import { LISTS, matches, rowList, rowsOf } from "./lists.js";
import { liveDecks } from "./live-decks.js";
import { callNow, link, whyNoJob } from "./words.js";
import { closeGate, reopenGate, reportAlongside } from "./yard.js";

const CLOCK_MS = 30_000;

function duration(minutes) {
  const whole = Math.max(1, Math.round(minutes));
  return whole < 60 ? `${whole} min` : `${Math.floor(whole / 60)} h ${whole % 60} min`;
}

export function foremanPage(id, known) {
  const bar = callBar(id, [link(id, null, "Plan"), link(id, "tally", "Tally"), link(id, "driver", "Driver")]);
  const [title, finish, gate] = [h("h1", "Quay"), h("dl.figures"), h("div.tools")];
  const [warnings, delay] = [h("div.quay-warnings", { role: "alert" }), h("p.delay", { role: "status" })];
  const [fillGate, fillWarnings, fillDelay] = [gate, warnings, delay].map(steady);
  const [tabs, list] = [tabList("Where the units are"), rowList()];
  const search = h("input", {
    type: "search",
    placeholder: "Plate, booking or tug",
    "aria-label": "Find a unit",
    autocomplete: "off",
    oninput: draw,
    onkeydown: ({ key }) => key === "Enter" && gateTyped(),
  });
  const following = followCall(id, known, draw);
  const { state } = following;
  const decks = liveDecks(state);
  const caption = h("p.muted.caption", "Dark units are under way, at an estimated point. Pale marks are still free.");
  const lists = h("section.card.quay-lists", delay, search, list.element);
  const work = h(
    "div.quay-work",
    tabs.element,
    h("div.workspace", h("section.card.drawing", decks.element, caption), lists),
  );
  let [tab, rows] = ["moving", null];
  const clock = setInterval(draw, CLOCK_MS);
  work.hidden = true;

  /** As a scanner types it: a whole plate, and Enter. */
  function gateTyped() {
    const isTyped = ({ unit }) => plainPlate(nameOf(unit)) === plainPlate(search.value);
    const found = [...rows.road, ...rows.missed].filter(isTyped);
    if (found.length !== 1 || !found[0].actions.Gate) return;
    search.select();
    attempt(found[0].actions.Gate);
  }

  function draw() {
    if (state.summary) bar.draw(state.summary);
    if (!state.offer) return fillWarnings(state.fault, () => state.fault && h("p.notice", state.fault));
    const call = callNow(state);
    title.textContent = `Quay at ${callName(call)}`;
    work.hidden = !call.work;
    rows = rowsOf(following);
    drawFinish(call);
    drawGate(call);
    drawWarnings(call);
    if (!call.work) return;
    drawLists(call);
    decks.update();
  }

  /** The service counts from the last report, so its time stands still while the work does. */
  function expectedEnd() {
    const { minutes, finish: time } = state.offer;
    return minutes > 0 ? Math.max(Date.parse(time) || 0, Date.now() + 60_000 * minutes) : null;
  }

  function drawFinish({ etd, work }) {
    const [{ minutes, left = 0 }, end] = [state.offer, expectedEnd()];
    const figure = (name, value) => h("div", h("dt", name), h("dd", value));
    fill(
      finish,
      work && [
        figure("Jobs to start", number(left)),
        end && figure("Work left", duration(minutes)),
        end && figure("Expected finish", h(end > Date.parse(etd) ? "span.fault" : "span", moment(end))),
        etd && figure("Due to leave", moment(etd)),
      ],
    );
  }

  function drawGate(call) {
    const isClosed = state.voyage.actuals?.closed_gates?.includes(call.id);
    const close = () =>
      closeGate(
        id,
        call,
        rows.road.map(({ unit }) => unit),
      );
    const hasGate = Boolean(call.work?.gate) && !state.summary.cancelled && !state.summary.finished;
    fillGate(
      [call.id, hasGate, isClosed],
      () =>
        hasGate && [
          h(isClosed ? "span.chip.warn" : "span.chip.good", isClosed ? "gate closed" : "gate open"),
          isClosed
            ? button("Reopen gate", () => attempt(() => reopenGate(id, call)))
            : button("Close gate", () => attempt(close)),
        ],
    );
  }

  function drawWarnings({ etd, work }) {
    const over = (expectedEnd() - Date.parse(etd)) / 60_000;
    const lines = [
      state.fault,
      state.summary.plan?.status === "unsafe" && "The plan is unsafe. The plan's page says why.",
      over > 0 && `She will be late: the work is expected to end ${duration(over)} after she is due to leave.`,
    ];
    fillWarnings([lines, !work], () => [
      lines.map((line) => line && h("p.notice", line)),
      !work && h("p.answer", whyNoJob(state)),
    ]);
  }

  function drawLists(call) {
    const isOffered = (name) =>
      name === tab || (name === "road" ? call.work.gate : name !== "missed" || rows.missed.length > 0);
    const choose = (name) => () => (([tab, search.value] = [name, ""]), draw());
    const tile = ([name, label]) => [[h("strong", number(rows[name].length)), " ", label], name === tab, choose(name)];
    tabs.show(
      Object.entries(LISTS)
        .filter(([name]) => isOffered(name))
        .map(tile),
    );
    const { length } = rows.next;
    const says = length ? `${number(length)} ${length > 1 ? "jobs" : "job"} may start now.` : whyNoJob(state);
    const alongside = () => attempt(() => reportAlongside(id, call));
    const isAwaited = state.offer.waiting?.code === "ship" && !state.summary.cancelled;
    fillDelay([says, call.id], () => [says, " ", isAwaited && button("She is alongside", alongside, ".primary")]);
    const wanted = plainPlate(search.value);
    if (wanted) {
      const everywhere = ["moving", "next", "road", "yard", "missed", "done"].flatMap((name) => rows[name]);
      list.show(
        everywhere.filter((row) => matches(row, wanted)),
        "No unit of this call has that plate or booking.",
      );
    } else list.show(tab === "moving" ? [...rows.moving, ...rows.next] : rows[tab], "There are none.");
  }

  return {
    element: h("div.voyage.quay", h("div.heading", h("div.title", title), finish, gate), bar.element, warnings, work),
    update: following.update,
    close: () => (clearInterval(clock), following.close(), decks.close()),
  };
}
