// @ts-check
// The ship editor: her decks, her particulars and her tables, checked as she is drawn.
import { get, post, saveFile, shipPath } from "../api.js";
import { attempt, button, fill, h, tabList, toast } from "../dom.js";
import { address, count } from "../format.js";
import { markFaults } from "../forms/fields.js";
import { faultsIn } from "../refusals.js";
import { isSame } from "../setup/merging.js";
import { shipName } from "../setup/ships.js";
import { decksView } from "./decks.js";
import { Draft, keepDraft, keptDraft } from "./draft.js";
import { faultList, located } from "./faults.js";
import { particularsView } from "./particulars.js";
import { saveDraft } from "./saving.js";
import { takeStarted } from "./start.js";
import { tablesView, TABLES } from "./tables.js";

const REVIEW_MS = 350;

/** `id` is that of a registered ship, or absent for the new one. */
export function editorPage(id) {
  const element = h("div.editor");
  const closing = new AbortController();

  async function open() {
    const saved = id ? await get(shipPath(id)) : undefined;
    const kept = takeStarted() ?? keptDraft(id);
    if (kept && saved) {
      const since = isSame(kept.opened, saved) ? "" : " She has been saved since. Saving joins the two.";
      toast(`These are your unsaved changes from last time.${since}`);
    }
    const start = kept ?? (saved && { ship: structuredClone(saved), opened: saved });
    if (start) fill(element, editor(start, id, closing.signal));
    else location.hash = "#/";
  }

  open().catch((error) => fill(element, h("p.notice", error.message)));
  return { element, close: () => closing.abort() };
}

function editor(start, id, signal) {
  const draft = new Draft(start, changed);
  const views = { Decks: decksView(draft, draw), Particulars: particularsView(draft, id), Tables: tablesView(draft) };
  const [title, verdict, faults] = [
    h("h1"),
    h("span.chips", { role: "status" }),
    h("section.faults", { "aria-label": "Faults" }),
  ];
  const [undo, redo] = [button("Undo", draft.undo), button("Redo", draft.redo)];
  const saveButton = button("Save ship", () => attempt(save), ".primary");
  const body = h("div.editing");
  const tabs = tabList("Parts of the description");
  let [shown, timer, reviews] = ["Decks", null, 0];

  function changed(typed) {
    keepDraft(id, draft);
    clearTimeout(timer);
    timer = setTimeout(() => attempt(review), REVIEW_MS);
    draw(typed);
  }

  function draw(typed = false) {
    title.textContent = shipName(draft.ship) ?? "New ship";
    [undo.disabled, redo.disabled] = [!draft.canUndo, !draft.canRedo];
    views[shown].draw(typed);
    if (typed) return;
    tabs.show(Object.keys(views).map((name) => [name, name === shown, () => ((shown = name), draw())]));
    if (body.firstChild !== views[shown].element) fill(body, views[shown].element);
    views[shown].faultsGo.append(faults);
    markFaults(body, draft.faults);
  }

  /** Resolves to the faults that stand in the way of saving. */
  async function review() {
    const mine = ++reviews;
    const { refusal, faults: doubts } = await post("v1/setup/ship-review", draft.ship);
    const refused = refusal ? faultsIn(refusal).map((fault) => located(draft.ship, fault)) : [];
    if (mine !== reviews) return refused;
    draft.faults = [...refused, ...doubts];
    const tone = refused.length ? "bad" : doubts.length ? "warn" : "good";
    fill(verdict, h(`span.chip.${tone}`, draft.faults.length ? count(draft.faults.length, "fault") : "no faults"));
    fill(faults, faultList(draft.faults, show));
    markFaults(body, draft.faults);
    views[shown].draw(true);
    return refused;
  }

  function show({ place }) {
    shown = ["decks", "ramps"].includes(place[0])
      ? "Decks"
      : TABLES.some((table) => table.place[0] === place[0])
        ? "Tables"
        : "Particulars";
    if (shown === "Decks") views.Decks.select(place);
    draw();
    body.querySelector("[aria-invalid]")?.focus();
  }

  async function isSound() {
    const [refused] = await review();
    if (refused) show(refused), toast("She cannot be saved until this fault is mended.", { fault: true });
    return !refused;
  }

  async function save() {
    saveButton.disabled = true;
    const saved = await saveDraft(draft, id, isSound).finally(() => (saveButton.disabled = false));
    if (!saved) return;
    keepDraft(id, null);
    if (!signal.aborted) location.hash = id ? "#/" : address({ view: "new-voyage", ship: saved.id });
  }

  function discard() {
    if (!confirm("Throw away what you have not saved?")) return;
    keepDraft(id, null);
    location.hash = "#/";
  }

  function onkeydown(event) {
    const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (!["z", "y"].includes(key) || event.target.closest("input, textarea, dialog")) return;
    event.preventDefault();
    key === "y" || event.shiftKey ? draft.redo() : draft.undo();
  }

  const download = () =>
    saveFile(new Blob([JSON.stringify(draft.ship, null, 1)]), `${draft.ship.id ?? "new"}.ship.json`);
  addEventListener("keydown", onkeydown, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  draw();
  attempt(review);
  const tools = [undo, redo, button("Discard", discard), button("Download", download), saveButton];
  return [h("div.heading", h("div.chips", title, verdict), tabs.element, h("div.tools", tools)), body];
}
