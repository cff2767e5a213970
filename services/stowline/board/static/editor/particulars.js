// The ship's weights and limits, as her stability booklet gives them.
import { button, fill, h } from "../dom.js";
import { field, textInput } from "../forms/fields.js";
import { boundFields } from "./bound.js";

export function estimateNotice(draft) {
  const confirmFigures = () => draft.change(() => draft.set(["meta", "estimated_figures"], undefined));
  return (
    draft.ship.meta?.estimated_figures &&
    h(
      "div.answer.warn.line",
      h(
        "span",
        "Her weights, hydrostatics and tanks are estimates from her main dimensions. Replace them from her stability booklet before you rely on a plan.",
      ),
      button("They are her own now", confirmFigures),
    )
  );
}

/** `id` is that of a registered ship. */
export function particularsView(draft, id) {
  const [form, faultsGo] = [h("div.parts"), h("div")];
  const { figure, text, flag } = boundFields(draft);
  const part = (title, about, ...fields) =>
    h("section.card.part", h("h2", title), about && h("p.muted", about), h("div.fields", fields));
  const centre = (name, path) =>
    ["lcg", "tcg", "vcg"].map((axis) => figure(`${name} ${axis.toUpperCase()} (m)`, `${path}.${axis}`));

  /** A new ship's name is her code too, unless her file gave her both. */
  function names() {
    if (id) return [text("Name", "name", id), field("Code", textInput("id", id, { readonly: true }))];
    return draft.ship.name ? [text("Name", "name"), text("Code", "id")] : text("Name", "id");
  }

  function draw(typed) {
    if (typed) return;
    fill(
      form,
      estimateNotice(draft),
      part(
        "The ship",
        id && "Voyages and other systems know her by her code, so it stays when she is renamed.",
        names(),
        figure("Most cargo (t)", "max_cargo_weight"),
        flag("Certified for passengers", "passenger_ship"),
      ),
      part(
        "Lightship",
        "Without cargo, hoistable panels and what is in her tanks. LCG is measured like x on the decks, TCG to port, and VCG from the keel.",
        figure("Weight (t)", "lightship.weight"),
        centre("Lightship", "lightship"),
      ),
      part(
        "Stability",
        "The two moments are what her heeling and trimming tanks can make good. Where she has hydrostatics, KM is read from them instead.",
        figure("KM at the deepest draught (m)", "stability.km"),
        figure("Least GM (m)", "stability.min_gm", 0.15),
        figure("Radius of gyration (m)", "stability.roll_radius"),
        figure("Shortest roll period (s)", "stability.min_roll_period", 12),
        figure("Most roll moment (t·m)", "stability.max_roll_moment"),
        figure("Most trim moment (t·m)", "stability.max_trim_moment"),
      ),
      part(
        "Afloat",
        "These need her hydrostatics, under Tables.",
        figure("Aft perpendicular, x (m)", "perpendiculars.aft"),
        figure("Fore perpendicular, x (m)", "perpendiculars.fore"),
        figure("Deepest draught (m)", "max_draught", "no limit"),
        figure("Most trim (m)", "stability.max_trim", "1.5% of her length"),
        figure("Most heel (°)", "stability.max_heel", 2),
        figure("Heel to aim within (°)", "stability.target_heel", 0.5),
        figure("Water of her tables (t/m³)", "water_density", 1.025),
        centre("Passengers'", "passengers"),
        centre("Stores'", "stores"),
      ),
    );
  }

  return { element: h("div.page.narrow", form, faultsGo), faultsGo, draw };
}
