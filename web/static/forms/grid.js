// A group whose entries are rows: moving by keys, and pasting from a spreadsheet.

import { CONTROLS, changed } from "./controls.js";
import { addEntry, insertEntry } from "./lists.js";

// A cell that holds a tab, a line break or a quote is quoted.
const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/gy;

const cellsOf = (row) => [...row.querySelectorAll(".question")];

function tableIn(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(CELL)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

function fill(cell, text) {
  const [control, other] = cell.querySelectorAll(CONTROLS);
  if (!control.options) {
    control.value = control.matches("input") ? text.replaceAll("\n", " ") : text;
    return;
  }
  const option = [...control.options].find((each) => [each.value, each.text].includes(text));
  if (option) option.selected = true;
  else if (other) [control.querySelector("[data-other]").selected, other.value] = [true, text];
  else control.add(new Option(text, text, false, true)); // The server will say which codes there are.
}

document.addEventListener("paste", (event) => {
  let row = event.target.closest?.(".grid .form-entry");
  const text = event.clipboardData.getData("text/plain");
  if (!row || !(event.target.matches("textarea") ? /\t/ : /\t|\n./).test(text)) return;
  event.preventDefault();
  const group = row.closest(".grid");
  const first = cellsOf(row).indexOf(event.target.closest(".question"));
  for (const [number, texts] of tableIn(text).entries()) {
    if (number > 0) row = row.nextElementSibling ?? insertEntry(group);
    const cells = cellsOf(row).slice(first);
    // Extra columns are joined into the last cell, so that nothing is lost.
    const fitted = [...texts.slice(0, cells.length - 1), texts.slice(cells.length - 1).join(" ")];
    fitted.slice(0, texts.length).forEach((each, column) => fill(cells[column], each.trim()));
  }
  changed(group);
});

// On the window, so that an open list of choices has the keys first.
window.addEventListener("keydown", (event) => {
  const { target, key } = event;
  const row = target.closest?.(".grid .form-entry");
  if (!row || !target.matches("input") || event.isComposing || event.defaultPrevented) return;
  const next = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[key];
  if (key === "Enter" && event.keyCode !== 229) addEntry(row.closest(".grid"), row);
  else if (next) cellsOf(next)[cellsOf(row).indexOf(target.closest(".question"))].querySelector(CONTROLS).focus();
  else return;
  event.preventDefault();
});
