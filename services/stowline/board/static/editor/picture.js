// A picture of the deck plan to trace. It stays in the browser: nothing is sent to the service.
import { dialog, h } from "../dom.js";
import { number } from "../format.js";
import { field, figureInput, figureOf, outcome } from "../forms/fields.js";
import { METRES } from "../numbers.js";
import { refusal } from "../refusals.js";
import { bounds } from "./parts.js";

const MOST_MIB = 25;
const MOST_PIXELS = 60e6;
/** By how a file starts. SVG is left out, since it can hold scripts. */
const TYPES = {
  "image/png": /^\x89PNG/,
  "image/jpeg": /^\xff\xd8\xff/,
  "image/webp": /^RIFF.{4}WEBP/s,
  "image/gif": /^GIF8/,
};
export const ACCEPTED = Object.keys(TYPES).join(",");

/** At first it lies over the deck's length. */
export async function readPicture(file, deck) {
  if (file.size > MOST_MIB * 2 ** 20)
    throw new Error(
      `${file.name} has ${number(file.size / 2 ** 20)} MiB; the limit is ${MOST_MIB}. Crop it, or save it as a JPEG.`,
    );
  const start = String.fromCharCode(...new Uint8Array(await file.slice(0, 12).arrayBuffer()));
  const type = Object.keys(TYPES).find((type) => TYPES[type].test(start));
  if (!type)
    throw new Error(
      `${file.name} is not a PNG, JPEG, WebP or GIF picture. Of a PDF or a drawing file, take a screenshot.`,
    );
  const image = Object.assign(new Image(), { src: URL.createObjectURL(new Blob([file], { type })) });
  // Its size is known on loading, before it is unpacked.
  await new Promise((resolve) => (image.onload = image.onerror = resolve));
  const { naturalWidth: width, naturalHeight: height, src: url } = image;
  if (!width || width * height > MOST_PIXELS) {
    URL.revokeObjectURL(url);
    const large = `has ${number((width * height) / 1e6)} million pixels; the limit is ${MOST_PIXELS / 1e6}. Crop it to the decks`;
    throw new Error(`${file.name} ${width ? large : "is damaged. Save it again"}.`);
  }
  const { aft, fore } = bounds(deck.outline);
  const scale = (fore - aft) / width;
  return { deck: deck.id, url, width, height, matrix: [scale, 0, 0, -scale, aft, (scale * height) / 2] };
}

export const cornersOf = ({ width, height, matrix: [a, b, c, d, e, f] }) =>
  [
    [0, 0],
    [width, 0],
    [width, height],
    [0, height],
  ].map(([x, y]) => [a * x + c * y + e, b * x + d * y + f]);

/** The matrix after the turn, scaling and shift that take two points to two others. */
function carried(matrix, [p, q], [toP, toQ]) {
  const [dx, dy, ex, ey] = [q[0] - p[0], q[1] - p[1], toQ[0] - toP[0], toQ[1] - toP[1]];
  const [cos, sin] = [ex * dx + ey * dy, ey * dx - ex * dy].map((part) => part / (dx * dx + dy * dy));
  const move = new DOMMatrix([cos, sin, -sin, cos, ...toP]).translate(-p[0], -p[1]);
  const { a, b, c, d, e, f } = move.multiply(new DOMMatrix(matrix));
  return [a, b, c, d, e, f];
}

export const SCALE_STEPS = [
  "Click a point whose place you know, such as the stern on the centre line.",
  "Click a second one far from it, such as the bow on the centre line.",
];

/** Ask where two points of the picture truly are. */
export function openScale(draft, points, done) {
  const { aft, fore } = draft.ship.perpendiculars ?? bounds(draft.deck.outline);
  const inputs = [aft, fore].map((x, n) =>
    Object.entries({ x, y: 0 }).map(([axis, value]) => figureInput(`${n}.${axis}`, value, { measure: METRES })),
  );
  const result = outcome();

  function scale() {
    const empty = inputs.flat().find((input) => !(Math.abs(figureOf(input)) <= 1000));
    if (empty) throw refusal(empty.name.split("."), "Give metres, up to 1,000.");
    const truly = inputs.map((pair) => pair.map(figureOf));
    if (String(truly[0]) === String(truly[1]))
      throw refusal([1, "x"], "This is the first point again. Give the second one's place.");
    draft.change(() => (draft.picture.matrix = carried(draft.picture.matrix, points, truly)));
    box.close();
    done();
  }

  const point = (name, [x, y]) => h("div.row", field(`${name} point, x (m)`, x), field(`${name} point, y (m)`, y));
  const box = dialog(
    "Where are these two points?",
    h(
      "form",
      { onsubmit: (event) => (event.preventDefault(), result.run("", scale)) },
      h("p.muted", "x runs forward from the aft perpendicular, and y to port of the centre line."),
      point("First", inputs[0]),
      point("Second", inputs[1]),
      result.element,
      h("footer", h("button.primary", "Scale the picture")),
    ),
  );
}
