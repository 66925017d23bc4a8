// The map of fault zones: drawn when its files are chosen, and clicked to place the parcel.
"use strict";

const { lon, lat, zones, traces, practice, half_width_m: halfWidth, crs } = form.elements;
let drawn = "";
let zoneMap = null;
let pin = null;

function placeParcel(place) {
  lon.value = place.lng.toFixed(6);
  lat.value = place.lat.toFixed(6);
  noteEdit();
  send("show");
}

function drawZones() {
  const text = document.querySelector("#zone-data script")?.textContent ?? "";
  document.getElementById("zone-card").hidden = !text;
  if (text !== drawn) {
    drawn = text;
    zoneMap?.remove();
    zoneMap = pin = null;
    if (!text) return;
    zoneMap = window.larzehMap(document.getElementById("zone-map"), JSON.parse(text));
    zoneMap.eachLayer((layer) => layer.unbindPopup());
    zoneMap.on("click", (event) => placeParcel(event.latlng));
    zoneMap.on("keypress", (event) => event.originalEvent.key === "Enter" && placeParcel(zoneMap.getCenter()));
  }
  // The pin stands where the server understood the parcel to be.
  const place = document.querySelector("[data-place]")?.dataset.place;
  pin?.remove();
  if (zoneMap && place) {
    const style = { radius: 7, color: "#fff", weight: 2, fillColor: "#0b57d0", fillOpacity: 1, interactive: false };
    pin = L.circleMarker(JSON.parse(place), style).addTo(zoneMap);
  }
}

for (const control of [zones, traces, practice, halfWidth, crs]) control.addEventListener("change", () => send("map"));
document.addEventListener("swapped", drawZones);
drawZones();
if (practice.checked && !drawn) send("map");
