// Find and create the form's elements.

export const CONTROLS = "input:not([type=hidden]), select, textarea";

export const form = () => document.getElementById("record");

/** The controls of the field at an address such as "dz:interpretation dz:access". */
export function controlsAt(address, within = form()) {
  const fields = [...within.querySelectorAll("[data-field]")].filter((field) => field.dataset.field === address);
  return fields.flatMap((field) => [...field.querySelectorAll(CONTROLS)]);
}

/** Tell the form that a script changed something, as the browser does when the user does. */
export function changed(element) {
  for (const type of ["input", "change"]) element.dispatchEvent(new Event(type, { bubbles: true }));
}

export function element(tag, text, properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}
