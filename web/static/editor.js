// Puts YASGUI in the place of the plain form. It calls no host but ours, and keeps nothing in the browser.

const holder = document.querySelector("#editor");
const form = document.querySelector("#query-form");
const examples = document.querySelector("#examples");
const prefixes = JSON.parse(holder.dataset.prefixes);
const terms = JSON.parse(holder.dataset.terms);
const { Yasqe, Yasr } = Yasgui;

const inEditor = (query) => `${form.action}?${new URLSearchParams({ query })}`;

Yasqe.registerAutocompleter({
  name: "terms",
  autoShow: true,
  bulk: false,
  isValidCompletionPosition: (editor) => /^[\w-]+:/.test(editor.getCompleteToken().string),
  get(editor) {
    const typed = editor.getCompleteToken().string.toLowerCase();
    return terms.filter((term) => term.toLowerCase().startsWith(typed));
  },
});
// The other completers that come with it ask prefix.cc and LOV.
Yasqe.defaults.autocompleters = ["variables", "terms"];
Yasqe.defaults.value = form.elements.query.value;
Yasqe.defaults.persistenceId = Yasr.defaults.persistenceId = null;

const yasgui = new Yasgui(holder, {
  requestConfig: { endpoint: form.action, method: "POST" },
  persistenceId: null,
  populateFromUrl: false,
  autofocus: false,
  copyEndpointOnNewTab: false,
});
const tab = yasgui.getTab();
const editor = tab.getYasqe();
// Tab leaves the editor, as it does any other field.
editor.addKeyMap({ Tab: false, "Shift-Tab": false });
editor.getInputField().setAttribute("aria-label", form.querySelector("label").textContent);
editor.getScrollerElement().tabIndex = 0;
const results = tab.getYasr();
results.config.prefixes = () => ({ ...prefixes, ...editor.getPrefixesFromQuery() });
// YASGUI's table redraws this menu many times, each time without a label.
new MutationObserver(() => holder.querySelector(".tableSizer")?.setAttribute("aria-label", "Page size")).observe(
  results.pluginControls,
  { childList: true },
);
results.resultsEl.tabIndex = 0;

editor.on("inputRead", () => {
  const [, prefix] = /^([\w-]+):/.exec(editor.getCompleteToken().string) ?? [];
  const isDeclaring = /^\s*prefix\b/i.test(editor.getLine(editor.getCursor().line));
  if (!isDeclaring && Object.hasOwn(prefixes, prefix) && !(prefix in editor.getPrefixesFromQuery())) {
    editor.addPrefixes({ [prefix]: prefixes[prefix] });
  }
});
tab.on("query", () => {
  holder.classList.add("has-run");
  document.querySelector("#answer")?.remove();
  history.replaceState(null, "", inEditor(editor.getValue()));
});

const run = () => tab.query().catch(() => {}); // YASGUI shows the failure itself.

form.querySelector(".field").hidden = true;
editor.rootEl.after(form);
form.elements.query.required = false;
form.addEventListener("submit", (event) => {
  event.preventDefault();
  run();
});
examples.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  editor.setValue(new URL(link.href).searchParams.get("query"));
  examples.open = false;
  form.querySelector("button").focus();
  run();
});
