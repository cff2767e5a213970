// The ship's tables, pasted from a spreadsheet.
import { postRaw, withQuery } from "../api.js";
import { button, dialog, fill, h, table, toast } from "../dom.js";
import { count, number } from "../format.js";
import { choice, field, outcome } from "../forms/fields.js";
import { refusal } from "../refusals.js";
import { estimateNotice } from "./particulars.js";
import { bounds } from "./parts.js";

const BLOCK = { aft: "Aft end (m)", fore: "Fore end (m)" };
const one = (title, path, columns, about, lines = (row) => [row]) => ({
  title,
  place: path.split("."),
  columns,
  about,
  lines,
});
export const TABLES = [
  one(
    "Hydrostatics",
    "hydrostatics",
    {
      draught: "Draught (m)",
      displacement: "Displacement (t)",
      km: "KM (m)",
      lcb: "LCB (m)",
      lcf: "LCF (m)",
      mct: "MCT (t·m/cm)",
    },
    "On an even keel, in the water that Particulars gives. LCB and LCF are kept as x on the decks, and converted if pasted from midships.",
  ),
  one(
    "Tanks",
    "tanks",
    {
      id: "Tank",
      use: "Contents",
      capacity: "Capacity (t)",
      lcg: "LCG (m)",
      tcg: "TCG (m)",
      vcg: "VCG (m)",
      free_surface_moment: "Free surface moment (t·m)",
    },
    "Contents is ballast, fresh water, or a fuel such as VLSFO. TCG is positive to port.",
    (tank) => [{ ...tank, use: tank.ballast ? "ballast" : (tank.contents ?? "fuel") }],
  ),
  one("GM curve", "gm_curve", { draught: "Draught (m)", min_gm: "Least GM (m)" }, "The least GM at each draught."),
  one(
    "Frames",
    "frames",
    { number: "Frame", x: "x (m)" },
    "The first, the last, and each at which the spacing changes. Drawings and lists then give frame numbers.",
  ),
  one(
    "Lashings",
    "lashing",
    { up_to: "Up to (t)", lashings: "Lashings" },
    "From her cargo securing manual, by rising weight. A unit takes the lashings of the first row that holds it.",
  ),
  one(
    "Strength: lightship weight",
    "strength.lightship",
    { ...BLOCK, weight: "Weight (t)" },
    "Her own weight, block by block. Hull strength needs this table and the next two.",
  ),
  one(
    "Strength: buoyancy",
    "strength.buoyancy",
    { ...BLOCK, draught: "Draught (m)", tonnes: "Buoyancy (t)" },
    "A row for each block and draught.",
    (block) => (block.tonnes ?? []).map(([draught, tonnes]) => ({ ...block, draught, tonnes })),
  ),
  one(
    "Strength: limits",
    "strength.limits",
    { x: "x (m)", shear: "Shear (t)", hogging: "Hogging (t·m)", sagging: "Sagging (t·m)" },
    "In still water, at each station. A heading may give kN or kNm.",
  ),
];
const SHOWN = 100;
const DATUMS = [
  ["", "As the table shows"],
  ["decks", "Like x on the decks"],
  ["midships_forward", "From midships, forward positive"],
  ["midships_aft", "From midships, aft positive"],
];

/** Her ends, from which the service finds midships, and the water that her tables are for. */
function hullOf({ perpendiculars, decks, water_density: density }) {
  const isGiven = [perpendiculars?.aft, perpendiculars?.fore].every(Number.isFinite);
  const { aft, fore } = isGiven ? perpendiculars : bounds(decks.flatMap((deck) => deck.outline));
  return { aft, fore, has_perpendiculars: isGiven, density: density >= 0.95 && density <= 1.3 ? density : null };
}

function rowsTable({ title, columns, lines }, rows) {
  const cell = (value) => (typeof value === "number" ? number(value, 3) : value);
  const all = rows.flatMap(lines);
  const cells = all.slice(0, SHOWN).map((row) => Object.keys(columns).map((name) => cell(row[name])));
  const numeric = Object.keys(columns).flatMap((name, n) => (["id", "use"].includes(name) ? [] : [n]));
  const rest = all.length > SHOWN && h("p.muted", `and ${count(all.length - SHOWN, "more row")}`);
  return h(
    "div.rows",
    { tabindex: 0, role: "group", "aria-label": title },
    table(Object.values(columns), cells, numeric),
    rest,
  );
}

export function tablesView(draft) {
  const [parts, faultsGo] = [h("div.parts"), h("div")];

  function part(kind) {
    const rows = draft.get(kind.place) ?? [];
    const tool = (label, run) => Object.assign(button(label, run), { ariaLabel: `${label} ${kind.title}` });
    const store = (rows) => draft.change(() => draft.set(kind.place, rows));
    return h(
      "section.card.part",
      h(
        "div.heading",
        h("div", h("h2", kind.title), h("p.muted", kind.about)),
        h(
          "div.tools",
          rows.length > 0 && tool("Remove", () => store(undefined)),
          tool(rows.length ? "Edit" : "Paste", () => openPaste(kind, rows, hullOf(draft.ship), store)),
        ),
      ),
      rows.length > 0 && rowsTable(kind, rows),
    );
  }

  const draw = (typed) => typed || fill(parts, estimateNotice(draft), TABLES.map(part));
  return { element: h("div.page.narrow", parts, faultsGo), faultsGo, draw };
}

/** It opens with the table as text, selected: to paste over, to correct, or to copy to a spreadsheet. */
function openPaste(kind, rows, hull, store) {
  const columns = { ...kind.columns, ...(rows.some((row) => row.length) && { length: "Length (m)" }) };
  const cells = rows.flatMap(kind.lines).map((row) => Object.keys(columns).map((name) => row[name] ?? ""));
  const text = h("textarea", {
    name: "text",
    rows: 9,
    wrap: "off",
    spellcheck: "false",
    placeholder: Object.values(columns).join("\t"),
  });
  if (rows.length) text.value = [Object.values(columns), ...cells].map((row) => row.join("\t")).join("\n");
  const [datum, result] = [choice("datum", DATUMS), outcome()];
  let timer;

  function read() {
    const path = withQuery(`v1/setup/tables/${kind.place.at(-1)}`, { ...hull, datum: datum.value || null });
    return postRaw(path, text.value).catch((error) => {
      throw refusal(["text"], error.message);
    });
  }

  async function preview() {
    const { rows, ignored, notes } = await read();
    return [
      notes.map((note) => h("p.answer.warn", note)),
      rowsTable({ ...kind, title: "As read" }, rows),
      ignored.length > 0 && h("p.muted", `Columns not read: ${ignored.join(", ")}`),
    ];
  }

  async function apply() {
    const { rows, notes } = await read();
    store(rows);
    box.close();
    if (notes.length) toast(notes.join(" "));
  }

  text.oninput = () => (clearTimeout(timer), (timer = setTimeout(() => result.next("Reading…", preview), 400)));
  datum.onchange = text.oninput;
  const form = h(
    "form",
    { onsubmit: (event) => (event.preventDefault(), clearTimeout(timer), result.next("Reading…", apply)) },
    h(
      "p.muted",
      `Copy these columns in the spreadsheet, with their headings: ${Object.values(kind.columns).join(", ")}.`,
    ),
    field("Pasted cells", text),
    !["gm_curve", "lashing"].includes(kind.place[0]) && field("Places along the ship are measured", datum),
    result.element,
    h("footer", h("button.primary", "Use this table")),
  );
  const box = dialog(kind.title, form);
  box.classList.add("wide");
  text.focus();
  text.select();
}
