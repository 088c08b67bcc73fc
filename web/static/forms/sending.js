// Save without leaving the page, so that a failure never loses the typed text.

import { element, form } from "./controls.js";
import { chosen } from "./files.js";

let isBusy = false;

function showStatus(text, className = "") {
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
function showResponse(request) {
  const answer = new DOMParser().parseFromString(request.responseText, "text/html");
  if (!answer.getElementById("record")) {
    const reason = answer.querySelector(".error-page h1")?.textContent ?? "";
    showStatus(`${form().dataset.failed} ${reason}`, "notice error");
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
  const oneTimeFindings = [...document.querySelectorAll(".summary [data-once]")];
  form().inert = true;
  const request = await post(target.action, body, ({ loaded, total }) => {
    showStatus(`${uploading} ${Math.round((100 * loaded) / total)}%`);
  });
  form().inert = false;
  if (!showResponse(request)) return;
  if (oneTimeFindings.length) document.getElementById("report").appendChild(element("ul", "", { className: "summary" })).append(...oneTimeFindings);
  chosen.clear();
  document.dispatchEvent(new Event("form-replaced"));
}

async function send(action) {
  const sent = form();
  const body = new URLSearchParams([...new FormData(sent), ["_action", action]]);
  const isReplacing = document.querySelector("#upload [name=replace]")?.checked;
  showStatus(sent.dataset.working);
  sent.inert = true; // Anything typed now would be lost when the form is replaced.
  const request = await post(sent.action, body);
  sent.inert = false;
  if (request.status === 401) {
    // The login page keeps the fields, and sends them again afterwards.
    sent.append(element("input", "", { type: "hidden", name: "_action", value: action }));
    delete sent.dataset.unsaved;
    chosen.clear();
    sent.submit();
  } else if (showResponse(request) && chosen.size > 0 && !("unsaved" in form().dataset)) {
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

// Enter also confirms a word in a Chinese input method, so it must not submit the form.
document.addEventListener("keypress", (event) => {
  if (event.key === "Enter" && event.target.matches(".value input")) event.preventDefault();
});

document.addEventListener("input", ({ target }) => {
  if (form().contains(target)) form().dataset.unsaved = "";
});

window.addEventListener("beforeunload", (event) => {
  if ("unsaved" in form().dataset || chosen.size > 0) event.preventDefault();
});
