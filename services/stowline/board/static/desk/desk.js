// @ts-check
// The booking desk's dialog: the room that is left, the standby queue, and the bookings still to come.
import { get, PATIENCE, voyagePath } from "../api.js";
import { dialog, fill, h, showNoticesIn, tabList } from "../dom.js";
import { expectedPart } from "./expected.js";
import { failed } from "./parts.js";
import { roomPart } from "./room.js";
import { standbyPart } from "./standby.js";

/**
 * @typedef {object} Desk
 * @property {any} voyage As it stood when the part was opened.
 * @property {(id: string | null, given?: object) => void} book Opens the booking form in the dialog's place.
 * @property {() => void} reopen Shows the part afresh.
 */

/** @type {Record<string, (desk: Desk) => HTMLElement>} */
const PARTS = { Room: roomPart, Standby: standbyPart, Expected: expectedPart };

/** @type {(id: string, editBooking: Desk["book"]) => void} */
export function openDesk(id, editBooking) {
  const [tabs, body] = [tabList("The desk's questions"), h("div.desk")];
  const box = dialog("Booking desk", tabs.element, body);
  let opened = 0;

  /** @type {Desk["book"]} */
  function book(booking, given) {
    box.close();
    editBooking(booking, given);
  }

  /** @param {string} name */
  async function show(name) {
    const turn = ++opened;
    tabs.show(Object.keys(PARTS).map((each) => [each, each === name, () => each === name || show(each)]));
    fill(body, h("p.muted", "Reading the voyage…"));
    const content = await get(voyagePath(id), PATIENCE).then(
      (voyage) => turn === opened && PARTS[name]({ voyage, book, reopen: () => show(name) }),
      (error) => failed(error, () => show(name)),
    );
    if (turn === opened) fill(body, content);
  }

  box.classList.add("wide");
  showNoticesIn(box);
  show("Room");
}
