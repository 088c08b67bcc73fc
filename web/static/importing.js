// The import pages: reject an oversized file before it is sent, and show a running job's progress.

const PAUSE_MS = 600;

async function follow(panel) {
  const answer = await fetch(panel.dataset.progress).catch(() => null);
  const progress = answer?.ok ? await answer.json() : null;
  // Reload to show the result or the login page. If the server is unavailable, try again.
  if (progress ? !progress.is_running : answer?.status < 500) return location.reload();
  if (progress) {
    const bar = panel.querySelector("progress");
    if (progress.total) Object.assign(bar, { max: progress.total, value: progress.done });
    else bar.removeAttribute("value");
    const stage = panel.querySelector("#stage");
    if (stage.textContent !== progress.stage) stage.textContent = progress.stage;
  }
  setTimeout(follow, PAUSE_MS, panel);
}

document.querySelectorAll("[data-progress]").forEach(follow);

document.querySelector("[data-megabytes]")?.addEventListener("change", ({ target }) => {
  const isTooLarge = target.files[0]?.size > target.dataset.megabytes * 2 ** 20;
  target.setCustomValidity(isTooLarge ? target.dataset.tooLarge : "");
  target.reportValidity();
});
