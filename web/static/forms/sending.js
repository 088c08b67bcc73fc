// Saving without leaving the page, so that no failure takes the typed text with it.

import { element, form } from "./controls.js";
import { chosen } from "./files.js";

let isBusy = false;

function say(text, className = "") {
  Object.assign(document.getElementById("progress"), { textContent: text, className });
}

/** Resolves to the finished request, whose status is 0 if it never arrived. `fetch` cannot report progress. */
function post(url, body, onProgress) {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    request.setRequestHeader("Accept", "text/html");
    request.upload.onprogress = onProgress ?? null;
    request.onloadend = () => resolve(request);
    request.send(body);
  });
}

/** Show the form that came back. If none did, keep this one and say why. */
function adopt(request) {
  const answer = new DOMParser().parseFromString(request.responseText, "text/html");
  if (!answer.getElementById("record")) {
    const reason = answer.querySelector(".error-page h1")?.textContent ?? "";
    say(`${form().dataset.failed} ${reason}`, "notice error");
    return false;
  }
  document.querySelector("main").replaceChildren(...answer.querySelector("main").childNodes);
  document.title = answer.title;
  history.replaceState(null, "", form().action);
  document.dispatchEvent(new Event("form-replaced"));
  document.getElementById("report").focus({ preventScroll: true });
  window.scrollTo(0, 0);
  return true;
}

async function upload(isReplacing) {
  const target = document.getElementById("upload");
  const body = new FormData(target);
  body.delete("file");
  for (const file of chosen.values()) body.append("file", file);
  if (isReplacing) body.set("replace", "on");
  const { uploading } = form().dataset;
  const told = [...document.querySelectorAll(".summary [data-once]")];
  form().inert = true;
  const request = await post(target.action, body, ({ loaded, total }) => {
    say(`${uploading} ${Math.round((100 * loaded) / total)}%`);
  });
  form().inert = false;
  if (!adopt(request)) return;
  if (told.length) document.getElementById("report").appendChild(element("ul", "", { className: "summary" })).append(...told);
  chosen.clear();
  document.dispatchEvent(new Event("form-replaced"));
}

async function send(action) {
  const sent = form();
  const body = new URLSearchParams([...new FormData(sent), ["_action", action]]);
  const isReplacing = document.querySelector("#upload [name=replace]")?.checked;
  say(sent.dataset.working);
  sent.inert = true; // What is typed now would be lost with this form.
  const request = await post(sent.action, body);
  sent.inert = false;
  if (request.status === 401) {
    // The login page keeps the fields, and sends them again afterwards.
    sent.append(element("input", "", { type: "hidden", name: "_action", value: action }));
    delete sent.dataset.unsaved;
    chosen.clear();
    sent.submit();
  } else if (adopt(request) && chosen.size > 0 && !("unsaved" in form().dataset)) {
    await upload(isReplacing);
  }
}

document.addEventListener("submit", async (event) => {
  if (!event.target.matches("#record, #upload")) return;
  event.preventDefault();
  if (isBusy) return;
  isBusy = true;
  try {
    await send(event.submitter?.value || "save");
  } finally {
    isBusy = false;
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "s" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    form().requestSubmit();
  }
});

// Enter, which also ends a Chinese word, must not store a half-typed record.
document.addEventListener("keypress", (event) => {
  if (event.key === "Enter" && event.target.matches(".value input")) event.preventDefault();
});

document.addEventListener("input", ({ target }) => {
  if (form().contains(target)) form().dataset.unsaved = "";
});

window.addEventListener("beforeunload", (event) => {
  if ("unsaved" in form().dataset || chosen.size > 0) event.preventDefault();
});
