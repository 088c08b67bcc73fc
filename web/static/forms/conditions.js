// Show fields and codes that depend on another field. A field that has text is never hidden.

import { CONTROLS, controlsAt, form } from "./controls.js";

function chosenAt(address, within) {
  return controlsAt(address, within)
    .map((control) => control.selectedOptions?.[0]?.dataset.code || control.value.trim())
    .filter(Boolean);
}

function offerField(field) {
  const among = field.dataset.among.split("\n");
  const applies = chosenAt(field.dataset.when).some((value) => among.includes(value));
  field.hidden = !applies && ![...field.querySelectorAll(CONTROLS)].some((control) => control.value);
  const stray = field.querySelector(".stray");
  if (stray) stray.hidden = applies;
}

function offerCodes(field) {
  const { follows, field: address, name } = field.dataset;
  const sibling = address.slice(0, -name.length) + follows;
  const leaders = [...chosenAt(sibling, field.closest(".form-entry") ?? form()), ...chosenAt(follows)];
  for (const option of field.querySelectorAll("option[data-applies-to]")) {
    const applies = option.dataset.appliesTo.split(" ").some((code) => leaders.includes(code));
    // Safari shows hidden options, so they are disabled too.
    option.hidden = option.disabled = leaders.length > 0 && !applies && !option.selected;
  }
}

export function followChoices() {
  for (const other of form().querySelectorAll(".other")) {
    other.disabled = !other.parentElement.querySelector("[data-other]").selected;
  }
  form().querySelectorAll("[data-when]").forEach(offerField);
  form().querySelectorAll("[data-follows]").forEach(offerCodes);
  for (const link of document.querySelectorAll(".contents a")) {
    link.parentElement.hidden = !form().querySelector(`${link.hash} [data-field]:not([hidden])`);
  }
}
