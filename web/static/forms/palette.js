// Letters of the International Phonetic Alphabet, with those that Sinologists add, to click into a box.

import { changed, element, form } from "./controls.js";

const ROWS = [
  "ɑ ɐ ɒ æ ᴀ ə ɘ ɚ ɛ ɜ ᴇ ɤ ɪ ɨ ɿ ʅ ʮ ʯ ɯ ɔ ɵ ø œ ʊ ʉ ʌ ʏ",
  "ɓ β ɕ ç ɖ ɗ ð ȡ ɟ ɡ ɢ ɣ ɦ ħ ɬ ɮ ɭ ʎ ɱ ɲ ɳ ȵ ŋ ɴ ɸ ɹ ɻ ɽ ɾ ʀ ʁ ʂ ʃ ʈ ȶ θ ʋ χ ɥ ʐ ʑ ʒ ʔ ʕ",
  "ʰ ʷ ʲ ⁿ ʼ ː ˈ \u0303 \u0325 \u0329 \u0331 \u0330 \u0324 \u031a \u0361 ˥ ˦ ˧ ˨ ˩ ¹ ² ³ ⁴ ⁵",
];
let box = null;

function type(letter) {
  if (!box?.isConnected) return;
  box.setRangeText(letter, box.selectionStart, box.selectionEnd, "end");
  box.focus();
  changed(box);
}

function key(letter) {
  const button = element("button", /\p{M}/u.test(letter) ? `◌${letter}` : letter, { type: "button" });
  button.addEventListener("click", () => type(letter));
  button.addEventListener("mousedown", (event) => event.preventDefault());
  return button;
}

export function togglePalette(button) {
  const palette = document.getElementById("palette");
  for (const letters of palette.hasChildNodes() ? [] : ROWS) {
    palette.appendChild(element("div", "", { lang: "und-fonipa" })).append(...letters.split(" ").map(key));
  }
  palette.hidden = !palette.hidden;
  for (const each of form().querySelectorAll("[data-do=palette]")) {
    each.setAttribute("aria-expanded", !palette.hidden);
  }
  const group = button.closest(".group");
  if (!group.contains(box)) box = group.querySelector(".form-entry:last-child .text :is(input, textarea)");
  box?.focus();
}

document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".value :is(input:not([readonly]), textarea)")) box = target;
});
