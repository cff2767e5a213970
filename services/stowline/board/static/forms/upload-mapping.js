// Say what a cargo list's columns, values and sheets mean. Each control calls `edit` with a change to the mapping.
import { own } from "../api.js";
import { button, h, table } from "../dom.js";
import { choice, field } from "./fields.js";
import { fieldWords } from "./upload-preview.js";

const ENCODINGS = {
  cp1252: "Western European",
  cp1250: "Central European",
  cp1257: "Baltic",
  cp1253: "Greek",
  cp1254: "Turkish",
  cp1251: "Cyrillic",
  cp850: "DOS",
  "mac-roman": "Macintosh",
};

/** A header may be called "__proto__", which a plain assignment would not keep. */
function put(object, key, value) {
  if (value === undefined) delete object[key];
  else Object.defineProperty(object, key, { value, enumerable: true, configurable: true, writable: true });
}

/** Its first option stands for no entry in the mapping. */
function select(label, none, options, chosen, onchoice) {
  const values = options.map(([value]) => value);
  const all = chosen === undefined || values.includes(chosen) ? options : [[chosen, chosen], ...options];
  const control = choice(null, [[null, none], ...all], chosen ?? null);
  control.setAttribute("aria-label", label);
  control.dataset.key = label;
  control.addEventListener("change", () => onchoice(control.selectedIndex ? control.value : undefined));
  return control;
}

const same = (words) => words.map((word) => [word, word]);

function setValue(mapping, column, value, meaning) {
  const values = own(mapping.values, column) ?? {};
  put(values, value, meaning);
  put(mapping.values, column, Object.keys(values).length ? values : undefined);
}

/** Why the list is refused. A value that stands in many rows is asked about once. */
export function questions({ fault, questions }, edit) {
  if (!questions.length) return h("p.notice", fault);
  const asked = new Map();
  for (const question of questions) {
    const about = question.value == null ? question.text : JSON.stringify([question.column, question.value]);
    if (!asked.has(about)) asked.set(about, question);
  }
  return [...asked.values()].slice(0, 10).map((one) => h("div.question", h("p.notice", one.text), answer(one, edit)));
}

function answer({ column, value, choices }, edit) {
  if (value == null) return null;
  const label = `Read “${value}” as`;
  const set = (meaning) => edit((mapping) => setValue(mapping, column, value, meaning));
  const options = choices.map((word) => [word, word || "nothing: pass it over"]);
  if (options.length) return field(label, select(label, "Choose…", options, undefined, set));
  return field(label, h("input", { onchange: (event) => set(event.target.value) }));
}

export function mappingControls({ reading, sheets, meanings }, edit) {
  const { mapping, columns, notes } = reading;
  const several = new Set(columns.map((column) => column.sheet)).size > 1;
  const rows = columns.map(({ sheet, header, read_as = "not read", basis, example }) => {
    const found = basis === "mapping" ? "as it would be read by itself" : fieldWords(read_as);
    const control = select(
      `Read column ${header} as`,
      basis === "content" ? `${found}, by its content` : found,
      meanings.map((meaning) => [meaning, fieldWords(meaning)]),
      own(mapping.columns, header),
      (meaning) => edit((next) => put(next.columns, header, meaning)),
    );
    return [several ? `${sheet}: ${header}` : header, example, control];
  });
  const values = Object.entries(mapping.values).flatMap(([column, said]) =>
    Object.entries(said).map(([value, meaning]) => [
      column,
      `“${value}” is read as ${meaning ? `“${meaning}”` : "nothing"}`,
      button("Forget", () => edit((next) => setValue(next, column, value, undefined)), ".quiet"),
    ]),
  );
  const ofSheets = (sheets.length > 1 ? sheets : []).map((sheet) => [
    "Sheet",
    sheet,
    select(`Sheet ${sheet}`, "as it seems", same(["read", "ignore"]), own(mapping.sheets, sheet), (said) =>
      edit((next) => put(next.sheets, sheet, said)),
    ),
  ]);
  const isGuessed = mapping.encoding || notes.some((note) => note.startsWith("The encoding is a guess"));
  const setEncoding = (name) => edit((next) => put(next, "encoding", name));
  const encoding = ["Encoding", "", select("Encoding", "guessed", Object.entries(ENCODINGS), mapping.encoding, setEncoding)];
  const all = [...rows, ...values, ...ofSheets, ...(isGuessed ? [encoding] : [])];
  return (
    all.length > 0 &&
    h(
      "details",
      { open: true },
      h("summary", "How each column is read"),
      h("div.rows", table(["Column", "First value", "Read as"], all)),
    )
  );
}
