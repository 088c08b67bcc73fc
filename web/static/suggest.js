// Suggestions under each search box, as an ARIA combobox. The form works without them.

const PAUSE = 150;

function suggestUnder(input, number) {
  const list = Object.assign(document.createElement("ul"), { id: `suggestions-${number}`, className: "suggestions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", input.getAttribute("aria-label") ?? input.labels[0]?.textContent ?? "");
  input.after(list);
  input.autocomplete = "off";
  for (const [name, value] of Object.entries({ role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": list.id })) {
    input.setAttribute(name, value);
  }
  let active = -1;
  let timer;
  let request;

  function activate(index) {
    active = index;
    [...list.children].forEach((option, each) => option.setAttribute("aria-selected", each === index));
    if (index < 0) input.removeAttribute("aria-activedescendant");
    else input.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function show(results) {
    list.replaceChildren(...results.map(optionFor));
    list.hidden = !results.length;
    input.setAttribute("aria-expanded", !list.hidden);
    activate(-1);
  }

  function optionFor({ title, description, url }, index) {
    const option = Object.assign(document.createElement("li"), { id: `${list.id}-${index}` });
    option.setAttribute("role", "option");
    option.dataset.url = url;
    option.append(title, Object.assign(document.createElement("small"), { textContent: description }));
    option.addEventListener("click", () => location.assign(url));
    return option;
  }

  function stop() {
    clearTimeout(timer);
    request?.abort();
  }

  async function ask() {
    request = new AbortController();
    const query = new URLSearchParams({ q: input.value, lang: document.documentElement.lang });
    try {
      const response = await fetch(`${input.form.action}/suggest?${query}`, { signal: request.signal });
      show(response.ok ? (await response.json()).results : []);
    } catch (error) {
      if (error.name !== "AbortError") show([]);
    }
  }

  function typed(event) {
    stop();
    activate(-1);
    // While an input method is composing, it shows its own candidates under the box.
    if (event.isComposing || !input.value.trim()) show([]);
    else timer = setTimeout(ask, PAUSE);
  }

  function close() {
    stop();
    show([]);
  }

  input.addEventListener("input", typed);
  input.addEventListener("compositionend", typed);
  input.addEventListener("blur", close);
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Keeps the focus in the box.
  input.addEventListener("keydown", (event) => {
    if (event.isComposing || list.hidden) return;
    const stops = list.children.length + 1;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) activate(((active + 1 + step + stops) % stops) - 1);
    else if (event.key === "Enter" && active >= 0) location.assign(list.children[active].dataset.url);
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
  });
}

document.querySelectorAll('form[role="search"][action$="/search"] input[name="q"]').forEach(suggestUnder);
