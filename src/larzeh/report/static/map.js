// Draws the data of zoomable_maps.py. Users' text enters the page only through textContent.
"use strict";

window.larzehMap = function (host, data) {
  const element = (tag, parent, text, className) => {
    const made = document.createElement(tag);
    if (text !== undefined) { made.textContent = text; made.dir = "auto"; }
    if (className) made.className = className;
    if (parent) parent.append(made);
    return made;
  };
  const OVERLAY_STYLES = {
    fault: { color: "#111", weight: 2.5 },
    outline: { color: "#3a4a5a", weight: 1.2 },
    zone: { color: "#7b2d8e", weight: 1.5, dashArray: "5 4" },
    point: { color: "#fff", weight: 1, fill: true, fillColor: "#111", fillOpacity: 1, radius: 4 },
  };

  host.replaceChildren();
  const chooser = element("label", host, undefined, "map-chooser");
  element("span", chooser, data.words.show);
  const select = element("select", chooser);
  data.fields.forEach((field, number) => { element("option", select, field.label).value = number; });
  chooser.hidden = data.fields.length < 2;
  const canvas = element("div", host, undefined, "map-canvas");
  canvas.dir = "ltr";
  const legend = element("div", host, undefined, "map-legend");
  if (data.note) element("p", host, data.note, "footnote");

  const map = L.map(canvas, {
    preferCanvas: true, attributionControl: false, zoomControl: false, zoomSnap: 0.25, maxZoom: 21, scrollWheelZoom: false,
  });
  map.fitBounds(data.bounds);
  map.on("focus", () => map.scrollWheelZoom.enable());
  map.on("blur", () => map.scrollWheelZoom.disable());
  L.control.zoom({ zoomInTitle: data.words.zoomIn, zoomOutTitle: data.words.zoomOut }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);

  const valueText = (field, feature) => {
    const value = field.values ? field.values[feature] : field.labels[field.classes[feature]];
    return value === null || value === undefined ? data.noValue.label : String(value);
  };
  const popup = (feature) => {
    const box = element("div", null, undefined, "map-popup");
    box.dir = document.documentElement.dir;
    if (data.ids.length) element("strong", box, data.ids[feature]);
    const table = element("table", box);
    const chosen = data.fields[select.value];
    for (const field of [chosen, ...data.fields.filter((other) => other !== chosen)]) {
      const row = element("tr", table);
      element("th", row, field.label);
      element("td", row, valueText(field, feature));
    }
    return box;
  };
  const radius = data.shapes.length > 3000 ? 3 : 6;
  const dot = (_feature, place) => L.circleMarker(place, { radius });
  const features = L.geoJSON(
    data.shapes.map((geometry, id) => ({ type: "Feature", id, geometry })), { pointToLayer: dot },
  ).addTo(map);
  features.bindPopup((layer) => popup(layer.feature.id), { maxHeight: 260, minWidth: 190 });

  for (const overlay of data.overlays) {
    const named = overlay.name !== "" && (overlay.kind === "fault" || overlay.kind === "point");
    const style = { fill: false, interactive: named, ...OVERLAY_STYLES[overlay.kind] };
    const layer = L.geoJSON(overlay.shapes, {
      style, interactive: named, pointToLayer: (_feature, place) => L.circleMarker(place, style),
    }).addTo(map);
    if (named) layer.bindTooltip(() => element("span", null, overlay.name), { sticky: true });
  }

  for (const [name, lon, lat] of data.names) {
    L.tooltip({ permanent: true, direction: "top", className: "map-name" })
      .setLatLng([lat, lon]).setContent(element("span", null, name)).addTo(map);
  }

  const paint = () => {
    const field = data.fields[select.value];
    if (!field) return;
    const few = data.shapes.length <= 400;
    features.setStyle((feature) => {
      const colour = field.colours[field.classes[feature.id]] || data.noValue.colour;
      const outlined = few || (radius > 3 && feature.geometry.type === "Point");
      return { fillColor: colour, fillOpacity: 1, color: outlined ? "#555" : colour, weight: 0.7 };
    });
    legend.replaceChildren();
    element("strong", legend, field.label);
    const entries = field.labels.map((label, number) => [label, field.colours[number]]).slice(0, 30);
    if (field.classes.includes(-1)) entries.push([data.noValue.label, data.noValue.colour]);
    for (const [label, colour] of entries) {
      const entry = element("span", legend);
      element("i", entry).style.background = colour;
      element("bdi", entry, label);
    }
  };
  select.addEventListener("change", () => { map.closePopup(); paint(); });
  paint();
  return map;
};

for (const host of document.querySelectorAll("[data-map]")) {
  host.closest("figure").classList.add("live");
  window.larzehMap(host, JSON.parse(document.getElementById(host.dataset.map).textContent));
}
