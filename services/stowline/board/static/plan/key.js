// The key to the drawing's colours and marks.
import { h, svg } from "../dom.js";
import { RINGS } from "./scene.js";

const BODY = [[[-1.6, -0.8], [1.6, -0.8], [1.6, 0.8], [-1.6, 0.8], [-1.6, -0.8]]];

/** The sheet's own entries, and one for each kind of ring that the board has added. */
export function keyEntries(sheet, rings) {
  const added = [...new Set(rings.map(([, kind]) => kind))].map((text) => ({ text, shapes: [{ paths: BODY, paint: RINGS[text] }] }));
  return [...sheet.key, ...added].map(({ text, shapes }) => h("li", svg("svg", { viewBox: "-2 -1.2 4 2.4", "aria-hidden": "true" }, shapes.map(path)), text));
}

function path({ paths, paint }) {
  return svg("path", {
    d: paths.map((points) => `M${points.join("L")}`).join(""),
    fill: paint.fill ?? "none",
    stroke: paint.stroke,
    "stroke-width": paint.width,
    "stroke-dasharray": paint.dash?.join(" "),
    "stroke-linecap": paint.dash?.length ? null : "round",
    "vector-effect": "non-scaling-stroke",
  });
}
