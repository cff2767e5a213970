// The ship editor: her decks, her particulars and her tables, checked as she is drawn.
import { get, post, postEvents, saveFile, shipPath } from "../api.js";
import { attempt, button, fill, h, tabList, toast } from "../dom.js";
import { address, count } from "../format.js";
import { markFaults } from "../forms/fields.js";
import { faultsIn } from "../refusals.js";
import { decksView } from "./decks.js";
import { Draft, keepDraft, keptDraft } from "./draft.js";
import { faultList, located } from "./faults.js";
import { particularsView } from "./particulars.js";
import { takeStarted } from "./start.js";
import { tablesView, TABLES } from "./tables.js";

const REVIEW_MS = 350;
const revisionOf = (id) => get(`v1/setup/ships/${encodeURIComponent(id)}/revision`);

/** `id` is that of a registered ship, or absent for the new one. */
export function editorPage(id) {
  const element = h("div.editor");
  const closing = new AbortController();

  async function open() {
    const revision = id ? await revisionOf(id) : 0;
    const saved = id ? await get(shipPath(id)) : null;
    const ship = takeStarted() ?? keptDraft(id) ?? saved;
    if (ship) fill(element, editor(ship, { id, revision, saved }, closing.signal));
    else location.hash = "#/";
  }

  open().catch((error) => fill(element, h("p.notice", error.message)));
  return { element, close: () => closing.abort() };
}

function editor(ship, registered, signal) {
  const draft = new Draft(ship, changed);
  const views = { Decks: decksView(draft, draw), Particulars: particularsView(draft), Tables: tablesView(draft) };
  const [title, verdict, faults] = [
    h("h1"),
    h("span.chips", { role: "status" }),
    h("section.faults", { "aria-label": "Faults" }),
  ];
  const [undo, redo] = [button("Undo", draft.undo), button("Redo", draft.redo)];
  const body = h("div.editing");
  const tabs = tabList("Parts of the description");
  let [shown, timer, reviews] = ["Decks", null, 0];

  function changed(typed) {
    keepDraft(registered.id, draft.ship);
    clearTimeout(timer);
    timer = setTimeout(() => attempt(review), REVIEW_MS);
    draw(typed);
  }

  function draw(typed = false) {
    title.textContent = draft.ship.id ?? "New ship";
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

  async function save() {
    const [refused] = await review();
    if (refused) return (show(refused), toast("She cannot be saved until this fault is mended.", { fault: true }));
    const { id } = draft.ship;
    const revision = await revisionOf(id);
    const isKnown = (await get("v1/ships")).some((ship) => ship.id === id);
    const question =
      id === registered.id
        ? revision !== registered.revision && `${id} was changed elsewhere while you worked. Replace those changes?`
        : isKnown && `There is already a ship ${id}. Replace her?`;
    if (question && !confirm(question)) return;
    await postEvents([["ship.registered", { ...draft.ship, revision: revision + 1 }]]);
    clearTimeout(timer);
    keepDraft(registered.id, null);
    location.hash = registered.id ? "#/" : address({ view: "new-voyage", ship: id });
    toast(`${id} is saved.`);
  }

  function discard() {
    if (!confirm("Throw away what you have not saved?")) return;
    keepDraft(registered.id, null);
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
  if (registered.saved && ship !== registered.saved) toast("These are your unsaved changes from last time.");
  draw();
  attempt(review);
  const tools = [
    undo,
    redo,
    button("Discard", discard),
    button("Download", download),
    button("Save ship", () => attempt(save), ".primary"),
  ];
  return [h("div.heading", h("div.chips", title, verdict), tabs.element, h("div.tools", tools)), body];
}
