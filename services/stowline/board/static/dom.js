// Elements are built from nodes and never from markup, so users' text stays text.
import { ignoreSecondTap } from "./double-tap.js";

/** h("p.hint", {title: "..."}, "text", child, [more]); false and null children are left out. */
export function h(name, ...rest) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  return furnish(element, rest);
}

export function svg(tag, ...rest) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), rest);
}

function furnish(element, rest) {
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...nodes(rest));
  return element;
}

const nodes = (children) => children.flat(Infinity).filter((child) => child !== false && child != null && child !== "");

/** Replace an element's content. The keyboard's focus stays on the control with the same words. */
export function fill(element, ...children) {
  const focused = element.contains(document.activeElement) && document.activeElement;
  element.replaceChildren(...nodes(children));
  if (!focused || focused === document.activeElement) return;
  const name = (control) => control.dataset.key ?? control.getAttribute("name") ?? control.textContent;
  [...element.querySelectorAll(focused.localName)].find((control) => name(control) === name(focused))?.focus();
}

/** A function that fills the element, unless `says` is as before: drawing afresh would swallow a tap under way. */
export function steady(element) {
  let drawn;
  return (says, content) => {
    if (JSON.stringify(says) !== drawn) fill(element, content());
    drawn = JSON.stringify(says);
  };
}

export const button = (label, onclick, kind = "") => h(`button${kind}`, { type: "button", onclick }, label);

/** A button with a sign for its face. */
export const signButton = (name, sign, onclick, kind = "") =>
  h(`button${kind}`, { type: "button", "aria-label": name, title: name, onclick }, sign);

export function table(header, rows, numeric = []) {
  const cells = (tag, row) => row.map((cell, n) => h(numeric.includes(n) ? `${tag}.number` : tag, cell));
  return h(
    "table",
    h("thead", h("tr", cells("th", header))),
    h(
      "tbody",
      rows.map((row) => h("tr", cells("td", row))),
    ),
  );
}

/** `show` takes, for each tab, its content, whether it is chosen, and what choosing it does. */
export function tabList(label) {
  const element = h("div.tabs", { role: "tablist", "aria-label": label, onkeydown });

  function onkeydown(event) {
    const tabs = [...element.children];
    const at = tabs.indexOf(document.activeElement);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    tabs.at(to % tabs.length).focus();
    document.activeElement.click();
  }

  // The buttons stay while their number does, or a redraw between press and release would swallow the click.
  function show(tabs) {
    if (tabs.length !== element.children.length)
      fill(
        element,
        tabs.map((_, n) => h("button", { type: "button", role: "tab", "data-key": n })),
      );
    tabs.forEach(([content, chosen, onclick], n) => {
      const tab = Object.assign(element.children[n], { ariaSelected: chosen, tabIndex: chosen ? 0 : -1, onclick });
      fill(tab, content);
    });
  }

  return { element, show };
}

/** A list of terms and their values. Terms without a value are left out. */
export function facts(pairs) {
  return h(
    "dl.facts",
    pairs.filter(([, value]) => value).map(([term, value]) => [h("dt", term), h("dd", value)]),
  );
}

export function dialog(title, ...content) {
  const close = signButton("Close", "✕", () => box.close(), ".quiet");
  const box = h(
    "dialog",
    { "aria-label": title, onclose: () => box.remove() },
    h("div.head", h("h2", title), close),
    content,
  );
  // On a slow connection, a button that opens a dialog gets pressed again.
  for (const other of document.querySelectorAll("dialog")) if (other.ariaLabel === title) other.close();
  document.body.append(box);
  box.showModal();
  ignoreSecondTap();
  box.querySelector("input:not([readonly]), select")?.focus();
  return box;
}

/**
 * A passing message, or with null none. A fault stays until it is dismissed or replaced.
 * @param {string | null} text
 * @param {{ fault?: boolean, action?: { label: string, run: () => unknown } }} [options]
 */
export function toast(text, { fault = false, action } = {}) {
  document.querySelector(".toast")?.remove();
  if (text === null) return;
  const note = h(fault ? "div.toast.fault" : "div.toast", h("span", text));
  if (action) note.append(button(action.label, () => (note.remove(), attempt(action.run))));
  note.append(h("button.quiet", { type: "button", "aria-label": "Dismiss", onclick: () => note.remove() }, "✕"));
  document.getElementById("toasts").append(note);
  if (!fault) setTimeout(() => note.remove(), action ? 30_000 : 10_000);
}

/** For a dialog that stays open after its actions: their messages would be out of reach behind it. */
export function showNoticesIn(box) {
  const notices = document.getElementById("toasts");
  box.append(notices);
  box.addEventListener("close", () => document.body.append(notices));
}

/** A place above the passing message, for what stays on show while it is true. */
export function standingNotice(name) {
  const element = h("div.standing-notices", { "data-notice": name });
  document.getElementById("toasts").prepend(element);
  return { show: (...content) => fill(element, content) };
}

/** Run something that the user asked for, and say so if it fails. */
export async function attempt(work) {
  ignoreSecondTap();
  try {
    await work();
  } catch (error) {
    toast(error.message, { fault: true });
  }
}
