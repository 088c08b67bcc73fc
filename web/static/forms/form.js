// An edit form. Listeners sit on the document, because an answer from the server replaces the form.

import { followChoices } from "./conditions.js";
import { attach, showFiles } from "./files.js";
import "./grid.js";
import { addEntry, addValue, move, remove, undo } from "./lists.js";
import { togglePalette } from "./palette.js";
import "./sending.js";
import "./typing.js";

const actions = {
  "add-value": (button) => addValue(button.closest(".values")),
  "add-entry": (button) => addEntry(button.closest(".group")),
  up: (button) => move(button, -1),
  down: (button) => move(button, 1),
  remove,
  undo,
  attach,
  palette: togglePalette,
  "close-preview": (button) => button.closest(".preview").remove(),
};

function prepare() {
  followChoices();
  showFiles();
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-do]");
  if (button) actions[button.dataset.do](button);
});
document.addEventListener("change", followChoices);
document.addEventListener("form-replaced", prepare);
document.documentElement.classList.add("scripted");
prepare();
