// A voyage's name, its headline figures, and what can be done with it.
import { download, voyagePath } from "./api.js";
import { openDesk } from "./desk/desk.js";
import { attempt, button, dialog, fill, h } from "./dom.js";
import { address, age, chips, number } from "./format.js";
import { openBookingForm } from "./forms/booking.js";
import { openBookingList } from "./forms/bookings.js";
import { openUpload } from "./forms/upload.js";
import { dependsOnBallast } from "./panels/figures.js";
import { breached } from "./panels/gauges.js";

export function heading(state) {
  const title = h("div.title");
  const figures = h("dl.figures");
  const editBooking = (booking, given) => attempt(() => openBookingForm(state.id, booking, given));
  const tools = h(
    "div.tools",
    button("Book or quote", () => editBooking(null), ".while-live"),
    button("Bookings", () => attempt(() => openBookingList(state, editBooking))),
    button("Desk", () => openDesk(state.id, editBooking)),
    button("Upload list", () => openUpload(state.summary), ".while-live"),
    h("a.button", { href: address({ voyage: state.id, view: "schedule" }) }, "Schedule"),
    button("Download", () => openDownloads(state)),
  );

  function draw() {
    const { summary } = state;
    const { plan } = summary;
    const onBallast = dependsOnBallast(state.plan);
    fill(
      title,
      h("div.chips", h("h1", summary.id), chips(summary), onBallast && h("span.chip.warn", "depends on ballast")),
      h("p.muted", summary.ship_name ?? summary.ship),
    );
    const gm = state.sheet?.gauges.Stability?.find(({ name }) => name === "GM");
    const figure = (name, value) => h("div", h("dt", name), h("dd", value));
    fill(
      figures,
      plan && [
        figure("Revenue", number(plan.revenue)),
        gm && figure(`GM, leg ${state.leg}`, h(breached(gm) ? "span.fault" : "span", gm.shown)),
        figure("Carried", number(plan.units)),
        figure("Ashore", number(plan.units_left)),
        figure(`Version ${plan.version}`, age(plan.published_at)),
      ],
    );
  }

  return { element: h("div.heading", title, figures, tools), draw, editBooking };
}

/** Each file is of the version on show, even if a newer plan comes while the dialog is open. */
function openDownloads({ id, leg, plan }) {
  const version = plan?.version;
  const file = (label, route, query = {}) => {
    const name = [id, query.version && `v${query.version}`, query.leg && `leg${query.leg}`, route]
      .filter(Boolean)
      .join("-");
    return button(label, () => attempt(() => download(voyagePath(id, `/${route}`, query), name)));
  };
  const sheets = (route, query) => [file("XLSX", `${route}.xlsx`, query), file("CSV", `${route}.csv`, query)];
  const line = (name, about, ...files) => h("li", h("div", h("strong", name), h("small", about)), files);
  dialog(
    plan ? `Download plan version ${version}` : "Download",
    h(
      "ul.downloads",
      plan && [
        line(
          "Crew's plan",
          "A page for each deck, with the lists",
          file(`PDF, leg ${leg}`, "drawing.pdf", { version, leg }),
          file("PDF, all", "drawing.pdf", { version }),
        ),
        line("Drawing", "Every deck on one sheet", file(`SVG, leg ${leg}`, "drawing.svg", { version, leg })),
        line("Discharge and load lists", "In driving order", sheets("lists", { version })),
        line("Dangerous goods manifest", "As IMO FAL form 7", sheets("manifest", { version, form: "fal7" })),
        line(
          "For the loading computer",
          "Each unit's weight and centre, and the totals by deck",
          file(`CSV, leg ${leg}`, "weights.csv", { version, leg }),
        ),
      ],
      line("Cargo list", "The bookings, to correct and upload", sheets("cargo-list")),
    ),
  );
}
