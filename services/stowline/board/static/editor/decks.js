// The editor's decks: a tab for each, its drawing, and the figures of what is selected.
import { attempt, button, fill, h, tabList } from "../dom.js";
import { Drawing } from "./drawing.js";
import { decksOf } from "./faults.js";
import { inspector } from "./inspector.js";
import { addDeck, floorOf } from "./parts.js";
import { ACCEPTED, readPicture } from "./picture.js";
import { TOOLS } from "./tools.js";

export function decksView(draft, redraw) {
  const choose = (place) => (select(place), redraw());
  const drawing = new Drawing(draft, choose);
  const tabs = tabList("Decks");
  const [pictureTools, faultsGo, details] = [h("div.tools"), h("div"), h("div.card.inspector")];
  const picker = h("input", {
    type: "file",
    accept: ACCEPTED,
    hidden: true,
    "aria-label": "Picture of the deck plan",
    onchange: () => usePicture(picker.files[0]),
  });

  /** The part that a place is in, on a deck that shows it. */
  function select(place) {
    const [kind, index, list, item] = place?.map((step) => (/^\d+$/.test(step) ? Number(step) : step)) ?? [];
    const decks = decksOf(draft.ship, { place: [kind, index] });
    if (decks.length && !decks.includes(draft.deck.id))
      draft.deckIndex = draft.ship.decks.findIndex(({ id }) => id === decks[0]);
    draft.deckIndex = Math.max(0, draft.deckIndex);
    const rest =
      list === "sweeps"
        ? [list]
        : ["areas", "lanes", "panels"].includes(list) && item !== undefined
          ? [list, item]
          : [];
    draft.selected = kind && draft.get([kind, index, ...rest]) ? [kind, index, ...rest] : null;
  }

  function setPicture(picture) {
    const { id } = draft.deck;
    draft.change(
      () =>
        (draft.pictures = [
          ...draft.pictures.filter(({ deck }) => deck !== id),
          ...(picture ? [{ ...picture, deck: id }] : []),
        ]),
    );
    if (picture) drawing.scalePicture();
  }

  const usePicture = (file) =>
    file && attempt(async () => setPicture(await readPicture(file, draft.deck))).then(() => (picker.value = ""));

  function showDeck(index) {
    [draft.deckIndex, draft.selected] = [index, null];
    drawing.take(TOOLS.Select);
    redraw();
  }

  function add(host) {
    draft.change(() => addDeck(draft.ship, host));
    showDeck(draft.ship.decks.length - 1);
    if (host) drawing.take(TOOLS.Panel);
  }

  function draw(typed) {
    const { ship, deck, picture, pictures } = draft;
    const faulty = draft.faults.flatMap((fault) => decksOf(ship, fault));
    const tab = (each) => [
      [`Deck ${each.id}`, faulty.includes(each.id) && h("b.fault", { role: "img", "aria-label": "has faults" }, " ⚠")],
      each === deck,
      () => showDeck(ship.decks.indexOf(each)),
    ];
    tabs.show(ship.decks.toSorted((a, b) => floorOf(ship, a) - floorOf(ship, b)).map(tab));
    if (typed) return drawing.redraw();
    drawing.draw();
    fill(
      pictureTools,
      picture
        ? [button("Scale picture", drawing.scalePicture), button("Remove picture", () => setPicture(null))]
        : [
            pictures.length > 0 && button("Same picture", () => setPicture(pictures.at(-1))),
            button("Picture to trace", () => picker.click()),
          ],
    );
    fill(details, inspector(draft, { choose, add }));
  }

  const dropping = {
    ondragover: (event) => event.preventDefault(),
    ondrop: (event) => (event.preventDefault(), usePicture(event.dataTransfer.files[0])),
    onpaste: (event) => usePicture(event.clipboardData.files[0]),
  };
  const sheet = h(
    "section.card.drawing",
    dropping,
    h("div.toolbar", tabs.element, pictureTools, picker),
    drawing.elements,
  );
  drawing.fit();
  return { element: h("div.workspace", sheet, h("div.side", details, faultsGo)), faultsGo, draw, select };
}
