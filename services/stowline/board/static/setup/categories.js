// A voyage's categories of cargo, as a table to edit.
import { button, fill, h, signButton, table } from "../dom.js";
import { choice, figureInput, figureOf, parts, textInput } from "../forms/fields.js";
import { MOVERS } from "../format.js";
import { UNIT_MEASURES } from "../numbers.js";

const FIGURES = {
  length: "Length (m)",
  width: "Width (m)",
  height: "Height (m)",
  weight: "Weight (t)",
  revenue: "Fare",
  tug_room: "Room for tug (m)",
  axle_load: "Axle load (t)",
  max_gradient: "Steepest ramp (°)",
  max_astern: "Most astern (m)",
};
const usual = (id, length, width, height, weight, revenue, more) => ({
  id,
  length,
  width,
  height,
  weight,
  revenue,
  ...more,
});
const CAR = { moved_by: "driver" };
const DRIVEN = { ...CAR, end_clearance: 0.25 };
const TOWED = { ...DRIVEN, tug_room: 3, moved_by: "tug" };
export const USUAL = [
  usual("car", 4.6, 1.8, 1.5, 1.5, 90, CAR),
  usual("van", 5.9, 2.05, 2.6, 3.2, 165, CAR),
  usual("camper", 7.2, 2.3, 3.1, 3.5, 230, CAR),
  usual("coach", 12.5, 2.55, 3.7, 16, 600, DRIVEN),
  usual("truck", 9.5, 2.5, 3.7, 16, 450, DRIVEN),
  usual("artic", 16.5, 2.55, 4, 36, 800, DRIVEN),
  usual("trailer", 13.6, 2.55, 4, 27, 640, TOWED),
  usual("reefer", 13.6, 2.6, 4, 30, 790, { ...TOWED, tags: ["reefer"] }),
];

export function categoryRows() {
  const body = h("div.grid");
  let rows = [];

  const row = (category) => ({
    category,
    inputs: {
      id: textInput("", category.id),
      ...Object.fromEntries(
        Object.keys(FIGURES).map((name) => [name, figureInput("", category[name], { measure: UNIT_MEASURES[name] })]),
      ),
      moved_by: choice("", [["", "Tug or stevedore"], ...Object.entries(MOVERS)], category.moved_by ?? ""),
      tags: textInput("", category.tags?.join("; ")),
    },
  });

  function draw() {
    const titles = ["Category", ...Object.values(FIGURES), "Moved by", "Tags"];
    const cells = ({ inputs }, n) => [
      ...Object.entries(inputs).map(([name, input], column) =>
        Object.assign(input, { name: `categories.${n}.${name}`, ariaLabel: `${titles[column]}, row ${n + 1}` }),
      ),
      signButton(`Remove category ${n + 1}`, "✕", () => (rows.splice(n, 1), draw()), ".quiet"),
    ];
    fill(body, table([...titles, h("span.unseen", "Remove")], rows.map(cells)));
  }

  const read = ({ category, inputs }) => ({
    ...category,
    ...Object.fromEntries(Object.keys(FIGURES).map((name) => [name, figureOf(inputs[name])])),
    moved_by: inputs.moved_by.value || undefined,
    id: inputs.id.value === category.id ? category.id : inputs.id.value.trim(),
    tags: inputs.tags.value === inputs.tags.defaultValue ? category.tags : parts(inputs.tags.value),
  });
  const add = () => (rows.push(row({})), draw(), rows.at(-1).inputs.id.focus());
  return {
    element: h("div", body, button("Add a category", add)),
    show: (categories) => ((rows = categories.map(row)), draw()),
    read: () => rows.map(read),
  };
}
