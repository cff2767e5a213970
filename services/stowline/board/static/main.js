// Keeps the fleet's summaries current, and shows the page that the address names.
import { tallyPage } from "./call/tally.js";
import { showIfCancelled } from "./cancelled.js";
import { fill, h } from "./dom.js";
import { editorPage } from "./editor/page.js";
import { fleetPage } from "./fleet.js";
import { address } from "./format.js";
import { driverPage } from "./quay/driver.js";
import { foremanPage } from "./quay/foreman.js";
import { signOnPage } from "./quay/sign-on.js";
import { showIfLapsed } from "./record/lapsed.js";
import { schedulePage } from "./setup/schedule.js";
import { follow } from "./stream.js";
import { voyagePage } from "./voyage.js";

const summaries = new Map();
const part = (id) => document.getElementById(id);
let page;
let shownVoyage;
let lostAt = null;

/** The names that lead to the page from the fleet, and how to make it. */
function pageFor({ voyage, view, ship, by }) {
  if (view === "ship") return [[ship ?? "New ship"], () => editorPage(ship)];
  if (view === "new-voyage") return [["New voyage"], () => schedulePage(null, ship)];
  if (voyage === undefined) return [[], () => fleetPage(summaries)];
  if (view === "schedule") return [[voyage, "Schedule"], () => schedulePage(voyage)];
  if (view === "tally") return [[voyage, "Tally"], () => tallyPage(voyage, summaries.get(voyage))];
  if (view === "quay") return [[voyage, "Quay"], () => foremanPage(voyage, summaries.get(voyage))];
  if (view === "driver" && by) return [[voyage, by], () => driverPage(voyage, by, summaries.get(voyage))];
  if (view === "driver") return [[voyage, "Driver"], () => signOnPage(voyage, summaries.get(voyage))];
  return [[voyage], () => voyagePage(voyage, summaries.get(voyage))];
}

function route() {
  const query = Object.fromEntries(new URLSearchParams(location.hash.replace(/^#\/?/, "")));
  const [names, open] = pageFor(query);
  page?.close?.();
  for (const box of document.querySelectorAll("dialog:not([aria-label=Access])")) box.close();
  document.title = `${names.join(" · ") || "Fleet"} · Stowline`;
  const step = (name, n) => h("span", n + 1 < names.length ? h("a", { href: address({ voyage: name }) }, name) : name);
  fill(part("trail"), h("a", { href: "#/" }, "Fleet"), names.map(step));
  shownVoyage = query.voyage;
  showBanners();
  page = open();
  fill(part("view"), page.element);
  part("view").scrollTop = 0;
}

function showBanners() {
  showIfCancelled(summaries.get(shownVoyage));
  showIfLapsed(summaries.get(shownVoyage));
}

function onLive(live) {
  lostAt = live ? null : (lostAt ?? new Date());
  part("connection").textContent = live ? "Live" : "Offline";
  part("connection").dataset.live = live;
  part("lost").hidden = live;
  const notice = live
    ? ""
    : `Connection lost at ${lostAt.toLocaleTimeString("en-GB")}. What you see may be out of date. Trying again…`;
  if (part("lost").textContent !== notice) part("lost").textContent = notice;
}

function onVoyage(summary) {
  summaries.set(summary.id, summary);
  showBanners();
  page.update?.(summary);
}

addEventListener("hashchange", route);
route();
follow({ onVoyage, onLive });
