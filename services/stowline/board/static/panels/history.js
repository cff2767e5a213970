// Revenue and gap over a voyage's plan versions.
import { h, svg } from "../dom.js";
import { number, percent } from "../format.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, PAD] = [300, 54, 62, 294, 8];
const MOST_DOTS = 40;

export function history(plans) {
  if (!plans.length) return null;
  const bounded = plans.filter((plan) => plan.gap != null);
  return [
    chart("Revenue", plans, (plan) => plan.revenue, number),
    bounded.length > 0 &&
      chart(
        "Gap to the bound",
        bounded,
        (plan) => plan.gap,
        (gap) => percent(gap, 1),
      ),
    h(
      "p.axis",
      h("span", `version ${plans[0].version}`),
      h("span", plans.length > 1 && `version ${plans.at(-1).version}`),
    ),
  ];
}

function chart(name, plans, valueOf, show) {
  const values = plans.map(valueOf);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const x = (index) => (plans.length > 1 ? LEFT + (index * (RIGHT - LEFT)) / (plans.length - 1) : RIGHT);
  const y = (value) => (high > low ? HEIGHT - PAD - ((value - low) * (HEIGHT - 2 * PAD)) / (high - low) : HEIGHT / 2);
  const level = (value) => [
    svg("line", { x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) }),
    svg("text", { x: LEFT - 6, y: y(value) + 3.5 }, show(value)),
  ];
  const dot = (value, index) =>
    svg(
      "circle",
      { cx: x(index), cy: y(value), r: 2.6 },
      svg("title", `Version ${plans[index].version}: ${show(value)}`),
    );
  return [
    h("h3", name, h("strong", show(values.at(-1)))),
    svg(
      "svg",
      {
        class: "chart",
        viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
        role: "img",
        "aria-label": `${name}: from ${show(values[0])} to ${show(values.at(-1))}`,
      },
      [...new Set([low, high])].map(level),
      svg("polyline", { points: values.map((value, index) => `${x(index)},${y(value)}`).join(" ") }),
      values.length <= MOST_DOTS && values.map(dot),
    ),
  ];
}
