// The reader works without this: it adds zooming, keys that turn the pages, and glyphs that open one at a time.

async function zoomable(frame) {
  const answer = await fetch(frame.dataset.information);
  if (!answer.ok) return;
  // The image's id uses the base URL, which may differ from the host name that this browser used.
  const id = new URL(frame.dataset.information, location).href.replace(/\/info\.json$/, "");
  const element = Object.assign(document.createElement("div"), { className: "viewer-canvas" });
  frame.prepend(element);
  const viewer = OpenSeadragon({
    element,
    tileSources: { ...(await answer.json()), id },
    drawer: "canvas",
    showNavigationControl: false,
    maxZoomPixelRatio: 2,
    visibilityRatio: 0.8,
    minZoomImageRatio: 1,
    animationTime: matchMedia("(prefers-reduced-motion: reduce)").matches ? 0 : 0.6,
  });
  const { viewport, canvas } = viewer;
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", frame.dataset.label);
  viewer.addOnceHandler("tile-loaded", () => frame.classList.add("zooming"));

  // The arrows pan a page that is zoomed in, and turn one that is not.
  viewer.addHandler("canvas-key", (event) => {
    const isWhole = viewport.getZoom() <= viewport.getHomeZoom() * 1.01;
    event.preventDefaultAction = isWhole && event.originalEvent.key.startsWith("Arrow");
  });

  const actions = {
    in: () => viewport.zoomBy(1.6).applyConstraints(),
    out: () => viewport.zoomBy(1 / 1.6).applyConstraints(),
    fit: () => viewport.goHome(),
    rotate: () => viewport.setRotation(viewport.getRotation() + 90, true).goHome(),
    screen: () => (document.fullscreenElement ? document.exitFullscreen() : frame.requestFullscreen()),
  };
  const tools = frame.querySelector(".viewer-tools");
  for (const button of tools.children) button.addEventListener("click", actions[button.dataset.do]);
  tools.querySelector("[data-do=screen]").hidden = !document.fullscreenEnabled;
  tools.hidden = false;
}

function turnByKeys(turning) {
  const [left, right] = turning.dir === "rtl" ? ["next", "prev"] : ["prev", "next"];
  document.addEventListener("keydown", (event) => {
    const relation = { ArrowLeft: left, ArrowRight: right }[event.key];
    const isTaken = event.defaultPrevented || event.target.closest("input, select, textarea");
    const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (relation && !isTaken && !isModified) turning.querySelector(`a[rel=${relation}]`)?.click();
  });
  document.querySelector(".keys")?.removeAttribute("hidden");
}

function openOneAtATime(signs) {
  const keys = signs.querySelector(".sign-keys");
  const open = (chosen) => {
    for (const key of keys.children) key.setAttribute("aria-expanded", key === chosen);
    const id = chosen?.getAttribute("aria-controls");
    for (const entry of signs.querySelectorAll("li")) entry.hidden = !chosen || (id !== null && entry.id !== id);
  };
  for (const key of keys.children) {
    key.addEventListener("click", () => open(key.getAttribute("aria-expanded") === "true" ? null : key));
  }
  open(null);
  keys.hidden = false;
}

document.querySelectorAll(".signs").forEach(openOneAtATime);
document.querySelectorAll(".turning").forEach(turnByKeys);
document.querySelectorAll(".viewer").forEach(zoomable);
