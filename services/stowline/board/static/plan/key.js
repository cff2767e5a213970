// The key to the drawing's colours and marks.
import { h, svg } from "../dom.js";
import { callName, number } from "../format.js";
import { RINGS } from "./scene.js";

const BODY = [
  [
    [-1.6, -0.8],
    [1.6, -0.8],
    [1.6, 0.8],
    [-1.6, 0.8],
    [-1.6, -0.8],
  ],
];

/** The sheet's own entries, and one for each kind of ring that the board has added. */
export function keyEntries(sheet, calls, rings) {
  const added = [...new Set(rings.map(([, kind]) => kind))].map((name) => ({
    name,
    shapes: [{ paths: BODY, paint: RINGS[name] }],
  }));
  return [...sheet.key, ...added].map(({ name, shapes, units, call }) => {
    const total = units && ` (${number(Object.values(units).reduce((sum, n) => sum + n))})`;
    return h(
      "li",
      svg("svg", { viewBox: "-2 -1.2 4 2.4", "aria-hidden": "true" }, shapes.map(path)),
      calls[call] ? callName(calls[call]) : name,
      total,
    );
  });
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
