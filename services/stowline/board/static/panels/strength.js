// Still-water shear force and bending moment along the hull, against their limits.
import { h, svg } from "../dom.js";
import { number, percent } from "../format.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, PAD] = [300, 104, 50, 296, 8];
/** The name and unit, the column of a curve, the field of a station, and its limits below and above zero. */
const LOADS = [
  ["Shear force", "t", 1, "shear", "max_shear", "max_shear"],
  ["Bending moment, hogging up", "t·m", 2, "moment", "max_sagging", "max_hogging"],
];

/** A panel's content and tone. */
export function strength(leg) {
  const conditions = ["departure", "arrival"]
    .map((name) => ({ name, ...leg?.stability?.[name] }))
    .filter((condition) => condition.strength?.length);
  if (!conditions.length) return [null];
  const charts = LOADS.map((load) => chart(conditions, load));
  const key = h(
    "p.chart-key",
    [...conditions.map(({ name }) => name), "limit"].map((name) => h(`span.${name}`, name)),
  );
  return [[charts.map(({ content }) => content), key], charts.some(({ share }) => share > 1) ? "bad" : ""];
}

function chart(conditions, [name, unit, column, field, below, above]) {
  const stations = conditions[0].strength.toSorted((a, b) => a.x - b.x);
  const used = (station) => Math.abs(station[field]) / station[station[field] < 0 ? below : above];
  const worst = conditions.flatMap((condition) => condition.strength).reduce((a, b) => (used(b) > used(a) ? b : a));
  const lines = conditions.map(({ name, curves, strength }) => [
    name,
    curves?.map((row) => [row[0], row[column]]) ?? strength.map((at) => [at.x, at[field]]),
  ]);
  const limits = [stations.map((at) => [at.x, at[above]]), stations.map((at) => [at.x, -at[below]])];
  const points = [...lines.flatMap(([, points]) => points), ...limits.flat()];
  const [[aft, fore], [low, high]] = [0, 1].map((axis) =>
    [Math.min, Math.max].map((end) => end(...points.map((point) => point[axis]))),
  );
  const at = ([x, value]) => [
    LEFT + ((x - aft) * (RIGHT - LEFT)) / (fore - aft || 1),
    PAD + ((high - value) * (HEIGHT - 2 * PAD)) / (high - low),
  ];
  const line = (kind, points) => svg("polyline", { class: kind, points: points.map(at).join(" ") });
  const dot = (kind, point, r) => svg("circle", { class: kind, cx: at(point)[0], cy: at(point)[1], r });
  const says = `${percent(used(worst))} of its limit at x ${number(worst.x)} m`;
  const content = [
    h("h3", `${name} (${unit})`, h(used(worst) > 1 ? "strong.fault" : "strong", percent(used(worst)))),
    svg(
      "svg",
      { class: "chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${name}: ${says}` },
      svg("title", says),
      svg("line", { x1: LEFT, x2: RIGHT, y1: at([0, 0])[1], y2: at([0, 0])[1] }),
      [low, 0, high].map((value) => svg("text", { x: LEFT - 6, y: at([0, value])[1] + 3.5 }, number(value))),
      limits.map((points) => [line("limit", points), points.map((point) => dot("limit", point, 1.5))]),
      lines.toReversed().map(([kind, points]) => line(kind, points)),
      dot(used(worst) > 1 ? "limit" : "worst", [worst.x, worst[field]], 3),
    ),
    h("p.axis", h("span", `aft, ${number(aft)} m`), h("span", `fore, ${number(fore)} m`)),
  ];
  return { content, share: used(worst) };
}
