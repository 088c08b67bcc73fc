// Adding, moving and removing the values of a field and the entries of a group.

import { CONTROLS, changed, form } from "./controls.js";

const REFERENCES = ["id", "for", "aria-labelledby", "aria-describedby"];
let copies = 0;
let removals = [];

const itemOf = (button) => button.closest(".value, .form-entry");
const undoButton = () => form().querySelector("[data-do=undo]");

function blankValue(like) {
  const value = like.cloneNode(true);
  for (const control of value.querySelectorAll(CONTROLS)) {
    for (const name of ["id", "aria-invalid", "readonly"]) control.removeAttribute(name);
    control.name = like.closest("[data-name]").dataset.name;
    control.value = "";
  }
  value.querySelector(".hints")?.replaceChildren();
  return value;
}

function blankEntry(group) {
  const entry = group.querySelector(":scope > template").content.firstElementChild.cloneNode(true);
  copies += 1;
  for (const each of [entry, ...entry.querySelectorAll("*")]) {
    for (const name of REFERENCES.filter((name) => each.hasAttribute(name))) {
      each.setAttribute(name, `${each.getAttribute(name)}-${copies}`);
    }
  }
  return entry;
}

function focusItem(item) {
  item.querySelector(CONTROLS)?.focus();
  changed(item);
}

export function addValue(values) {
  const last = [...values.querySelectorAll(".value")].at(-1);
  const value = blankValue(last);
  last.after(value);
  focusItem(value);
}

/** A blank entry after another, or at the end. */
export function insertEntry(group, after) {
  const entry = blankEntry(group);
  group.querySelector(":scope > .entries").insertBefore(entry, after?.nextSibling ?? null);
  return entry;
}

export function addEntry(group, after) {
  focusItem(insertEntry(group, after));
}

export function move(button, step) {
  const item = itemOf(button);
  const neighbour = step < 0 ? item.previousElementSibling : item.nextElementSibling;
  if (!neighbour?.querySelector(":scope > .tools") || neighbour.querySelector("[readonly]")) return;
  // Moving the neighbour leaves the focus on the button.
  item[step < 0 ? "after" : "before"](neighbour);
  changed(item);
}

export function remove(button) {
  const item = itemOf(button);
  const list = item.parentElement;
  const isOnlyValue = item.matches(".value") && list.querySelectorAll(".value").length === 1;
  const mark = isOnlyValue ? blankValue(item) : document.createComment("");
  item.replaceWith(mark);
  removals.push({ item, mark });
  undoButton().hidden = false;
  list.closest("[data-field]").querySelector(`${CONTROLS}, [data-do=add-entry]`)?.focus();
  changed(list);
}

export function undo() {
  const { item, mark } = removals.pop();
  const isBlank = ![...(mark.querySelectorAll?.(CONTROLS) ?? [])].some((control) => control.value);
  mark.before(item);
  if (isBlank) mark.remove();
  undoButton().hidden = removals.length === 0;
  focusItem(item);
}

document.addEventListener("form-replaced", () => {
  removals = [];
});
