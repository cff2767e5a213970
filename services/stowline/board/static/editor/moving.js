// Moving and deleting the selected part.
import { bounds, editRamp, rectangle, removeRamp, round } from "./parts.js";

const isDeck = (place) => place[0] === "decks" && place.length === 2;

/** The point of a part that snaps when it is dragged whole. */
export const anchorOf = (part) => part.outline?.[0] ?? (part.to ? [part.to.x, part.to.y] : [0, part.y]);

export function shift(draft, dx, dy) {
  const part = draft.get(draft.selected);
  const move = (end) => end && Object.assign(end, { x: round(end.x + dx), y: round(end.y + dy) });
  if (part.outline) part.outline = part.outline.map(([x, y]) => [round(x + dx), round(y + dy)]);
  else if (part.to) editRamp(draft.ship, part, () => [part.to, part.from].forEach(move));
  else part.y = round(part.y + dy);
}

export function isRectangle(outline) {
  const { aft, fore, low, high } = bounds(outline);
  return (
    outline.length === 4 &&
    rectangle([aft, low], [fore, high]).every((corner) => outline.some((own) => String(own) === String(corner)))
  );
}

/** A function that takes a handle of the selected part to a point. A rectangle stays one, unless it is a deck. */
export function handleMover(draft, handle) {
  const part = draft.get(draft.selected);
  if (part.to) return ([x, y]) => editRamp(draft.ship, part, () => Object.assign(part[handle], { x, y }));
  const [outline, isNew] = [part.outline, handle.startsWith("after")];
  const n = Number(handle.replace("after ", ""));
  if (!isNew && !isDeck(draft.selected) && isRectangle(outline))
    return (point) => (part.outline = rectangle(point, outline[(n + 2) % 4]));
  return (point) => (part.outline = outline.toSpliced(n + isNew, isNew ? 0 : 1, point));
}

export const canDelete = ({ selected }) => selected && !isDeck(selected);

export function deleteSelected(draft) {
  const place = draft.selected;
  draft.change(() => {
    if (place.at(-1) === "sweeps") draft.set(place, undefined);
    else if (place[0] === "ramps") removeRamp(draft.ship, draft.get(place));
    else draft.get(place.slice(0, -1)).splice(place.at(-1), 1);
    draft.selected = null;
  });
}
