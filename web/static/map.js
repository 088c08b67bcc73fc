// Draws each figure of _map.html from its list of points.
"use strict";

const FEW = 6;
const NARROW = 400;

function drawLand(map, url) {
  const renderer = L.canvas({ pane: "tilePane", padding: 0.5 });
  const grid = [];
  for (let degrees = -180; degrees <= 180; degrees += 5) {
    grid.push([[-85, degrees], [85, degrees]]);
    if (Math.abs(degrees) < 90) grid.push([[degrees, -180], [degrees, 180]]);
  }
  fetch(url).then((response) => response.json()).then((land) => {
    const style = { color: "#b9ad98", weight: 0.7, fillColor: "#f6f1e6", fillOpacity: 1 };
    L.geoJSON(land, { renderer, interactive: false, style }).addTo(map);
    L.polyline(grid, { renderer, interactive: false, color: "#8f8574", weight: 0.5, opacity: 0.2 }).addTo(map);
    map.getContainer().dataset.drawn = "";
  });
}

function drawPoints(map, items) {
  const most = Math.max(1, ...items.map((item) => Number(item.dataset.count)));
  for (const item of items) {
    const isMain = "main" in item.dataset;
    const label = () => item.querySelector(".map-label").cloneNode(true);
    const marker = L.circleMarker(pointOf(item), {
      radius: isMain ? 8 : 5 + 9 * Math.sqrt(Number(item.dataset.count) / Math.max(most, 10)),
      className: isMain ? "map-point main" : "map-point",
    }).addTo(map);
    marker.bindTooltip(label(), { permanent: isMain || items.length === 1, direction: "top", offset: [0, -8] });
    const link = item.querySelector("a");
    if (link) marker.on("click", () => location.assign(link.href));
  }
}

function pointOf(item) {
  return [Number(item.dataset.latitude), Number(item.dataset.longitude)];
}

for (const figure of document.querySelectorAll("figure.map")) {
  const canvas = figure.querySelector(".map-canvas");
  const { land, tiles, zoomIn, zoomOut } = canvas.dataset;
  const items = [...figure.querySelectorAll("[data-latitude]")];
  canvas.hidden = false;
  const map = L.map(canvas, {
    attributionControl: false, zoomControl: false, scrollWheelZoom: false, minZoom: 0, zoomSnap: tiles ? 1 : 0.25,
    maxZoom: tiles ? 18 : 9,
  });
  L.control.zoom({ zoomInTitle: zoomIn, zoomOutTitle: zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  // Without tiles the map has only coastlines, so it is useful only while a coast is visible.
  const closest = tiles ? 10 : items.length > FEW ? 7 : canvas.clientWidth < NARROW ? 3 : 4;
  map.fitBounds(items.map(pointOf), { padding: [30, 30], maxZoom: closest });
  // Public tile servers require a Referer header.
  if (tiles) L.tileLayer(tiles, { referrerPolicy: "origin" }).addTo(map);
  else drawLand(map, land);
  drawPoints(map, items);
}
