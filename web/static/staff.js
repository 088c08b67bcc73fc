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

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});
