// Autocomplete and hints, fetched from the server while a value is typed.

import { changed, controlsAt, element, form } from "./controls.js";

const PAUSE_MS = 200;
const timers = new WeakMap();
let menu = null;

/** Resolves to [] if the request fails (hints are optional), or to null if the text has changed since. */
async function ask(what, box) {
  const text = box.value;
  const query = new URLSearchParams({
    field: box.closest("[data-field]").dataset.field,
    text: text.slice(0, 500),
    key: form().dataset.key,
    owner: controlsAt("dz:belongsTo")[0]?.value.slice(0, 500) ?? "",
  });
  const answer = await fetch(`${form().dataset.ask}/${what}?${query}`).catch(() => null);
  const found = answer?.ok ? await answer.json() : [];
  return box.value === text ? found : null;
}

async function showHints(box) {
  const place = box.closest(".value").querySelector(".hints");
  const hints = place && (await ask("hints", box));
  const tag = ({ text, tone, url }) =>
    element(url ? "a" : "span", text, { className: tone, ...(url && { href: url, target: "_blank" }) });
  if (hints) place.replaceChildren(...hints.map(tag));
}

function close() {
  menu?.list.remove();
  menu?.box.setAttribute("aria-expanded", false);
  for (const name of ["aria-controls", "aria-activedescendant"]) menu?.box.removeAttribute(name);
  menu = null;
}

function pick(box, choice) {
  Object.assign(box, { value: choice.text, name: choice.name });
  close();
  changed(box);
}

async function showChoices(box) {
  const choices = await ask("choices", box);
  if (!choices || document.activeElement !== box) return;
  close();
  if (choices.length === 0) return;
  const list = element("ul", "", { id: "choices", role: "listbox" });
  list.setAttribute("aria-labelledby", box.getAttribute("aria-labelledby"));
  for (const [number, choice] of choices.entries()) {
    const item = list.appendChild(element("li", choice.label, { id: `choice-${number}`, role: "option" }));
    item.append(" ", element("small", choice.note));
    item.addEventListener("click", () => pick(box, choice));
  }
  list.addEventListener("mousedown", (event) => event.preventDefault());
  box.after(list);
  box.setAttribute("aria-expanded", true);
  box.setAttribute("aria-controls", list.id);
  menu = { box, list, choices, active: -1 };
}

function highlight(step) {
  const items = [...menu.list.children];
  menu.active = (Math.max(menu.active, step < 0 ? 0 : -1) + step + items.length) % items.length;
  items.forEach((item, number) => item.setAttribute("aria-selected", number === menu.active));
  menu.box.setAttribute("aria-activedescendant", items[menu.active].id);
  items[menu.active].scrollIntoView({ block: "nearest" });
}

function afterTyping({ target: box, isComposing, isTrusted }) {
  if (!box.matches(".value > :is(input, textarea)")) return;
  clearTimeout(timers.get(box));
  if (isComposing) return; // Zhuyin or Pinyin input is not finished yet.
  const respond = () => {
    if (!box.isConnected) return;
    showHints(box);
    if (isTrusted && box.role === "combobox") showChoices(box);
  };
  timers.set(box, setTimeout(respond, PAUSE_MS));
}

document.addEventListener("input", afterTyping);
document.addEventListener("compositionend", ({ target }) => afterTyping({ target, isTrusted: true }));
document.addEventListener("focusout", close);
document.addEventListener("focusin", ({ target }) => {
  if (target.matches(".date input") && target.value) showHints(target);
});
document.addEventListener("keydown", (event) => {
  const { target, key } = event;
  if (target.role !== "combobox" || event.isComposing) return;
  if (!menu) {
    if (key !== "ArrowDown" || (target.closest(".grid") && !event.altKey)) return;
    showChoices(target);
  } else if (key === "ArrowDown" || key === "ArrowUp") highlight(key === "ArrowUp" ? -1 : 1);
  else if (key === "Enter" && menu.active >= 0) pick(target, menu.choices[menu.active]);
  else if (key === "Escape" || key === "Enter") close();
  else return;
  event.preventDefault();
});
