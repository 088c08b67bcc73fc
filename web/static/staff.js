// Conveniences of the workbench. Every page works without them.
"use strict";

for (const time of document.querySelectorAll("time[datetime]")) {
  const style = { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" };
  time.textContent = new Date(time.dateTime).toLocaleString(document.documentElement.lang, style);
}

document.addEventListener("click", ({ target }) => {
  const { ticks, fills, needs } = target.dataset;
  if (ticks) {
    for (const box of target.form.querySelectorAll(`input[name="${ticks}"]`)) box.checked = target.checked;
  } else if (fills) {
    const input = document.getElementById(fills);
    input.value = target.value;
    input.focus();
  } else if (target.type === "submit" && target.form?.querySelector("[data-needs]")) {
    // Only some of the form's buttons need the comment.
    target.form.elements.comment.required = needs === "comment";
  }
});

document.addEventListener("change", ({ target }) => {
  const choice = target.closest("[data-chooses]")?.dataset.chooses;
  if (choice) document.getElementById(choice).checked = true;
});

// A double click must not send a form twice. This listens on the window, to run after every other listener.
const sent = new Set();
window.addEventListener("pageshow", () => sent.clear());
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post" || "downloads" in (event.submitter?.dataset ?? {})) return;
  if (sent.has(form) || (form.dataset.confirm && !confirm(form.dataset.confirm))) {
    event.preventDefault();
  } else {
    sent.add(form);
    setTimeout(() => sent.delete(form), 5000); // In case the request was stopped.
  }
});
