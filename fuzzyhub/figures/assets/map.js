// Draws a scene from network_map.py on folium's Leaflet map. Names only ever become text nodes.
const CURVE_STEPS = 10;

function drawNetwork(map, scene) {
  const metres = scene.geographic ? 1000 : 1;
  const toPlace = ([x, y]) => map.options.crs.unproject(L.point(x * metres, y * metres));
  const legend = L.DomUtil.create("div", "legend", document.body);
  const credit = L.control.attribution({ prefix: false }).addTo(map);
  credit.addAttribution(scene.geographic ? "Outlines: Natural Earth" : scene.caption);
  map.getContainer().classList.toggle("geographic", scene.geographic);
  map.setMinZoom(scene.geographic ? -2 : -8);

  drawOutlines(map, scene, toPlace);
  const marks = drawSites(map, scene, toPlace, legend);
  scene.layers.forEach((layer, index) => drawLegs(map, scene, layer, 410 + index, toPlace, legend));
  const labels = L.DomUtil.create("div", "labels", map.getPane(paneAt(map, 620))); // Below the tooltips.
  map.on("movestart", () => labels.replaceChildren());
  map.on("moveend", () => placeLabels(map, labels, marks));
  // The wheel scrolls the page around the map until the map is clicked.
  map.on("click", () => map.scrollWheelZoom.enable());
  map.on("mouseout", () => map.scrollWheelZoom.disable());
  keepFitted(map, L.latLngBounds(scene.view.map(toPlace)));
}

// A frame in a hidden tab has no size until it is shown, so the view is fitted whenever the size changes.
function keepFitted(map, bounds) {
  const frame = map.getContainer();
  const fit = () => {
    if (!frame.clientWidth || !frame.clientHeight) return;
    const margin = Math.min(34, frame.clientWidth / 8, frame.clientHeight / 8);
    map.fire("fitted", { scale: Math.max(0.6, Math.min(1, frame.clientWidth / 480, frame.clientHeight / 400)) });
    map.invalidateSize({ animate: false });
    map.fitBounds(bounds, { padding: [1.5 * margin, margin], animate: false });
  };
  new ResizeObserver(fit).observe(frame);
  fit();
}

function paneAt(map, height) {
  map.createPane(`z${height}`).style.zIndex = height;
  return `z${height}`;
}

function tooltip(...lines) {
  return () => Object.assign(document.createElement("div"), { textContent: lines.filter(Boolean).join("\n") });
}

function drawOutlines(map, scene, toPlace) {
  const style = { pane: paneAt(map, 150), interactive: false, smoothFactor: 0.5 };
  const places = (steps) => {
    const line = [];
    for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
      line.push(toPlace([(x += steps[i] / 2), (y += steps[i + 1] / 2)]));
    }
    return line;
  };
  scene.land.forEach((ring) => L.polygon(places(ring), { ...style, className: "land" }).addTo(map));
  L.polyline(scene.borders.map(places), { ...style, className: "border" }).addTo(map);
}

function curve([x0, y0], [x1, y1], bend) {
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const along = step / CURVE_STEPS;
    const aside = 2 * bend * along * (1 - along);
    return [x0 + along * (x1 - x0) + aside * (y1 - y0), y0 + along * (y1 - y0) - aside * (x1 - x0)];
  });
}

function drawLegs(map, scene, layer, height, toPlace, legend) {
  const style = { pane: paneAt(map, height), color: layer.colour, className: `leg ${layer.kind}`, smoothFactor: 0.2 };
  const arrow = layer.kind === "transfer" ? "↔" : "→";
  const lines = layer.legs.map(([start, end, weight, opacity, volume]) =>
    L.polyline(curve(scene.points[start], scene.points[end], layer.bend).map(toPlace), { ...style, weight, opacity })
      .bindTooltip(tooltip(`\u2068${scene.names[start]}\u2069 ${arrow} \u2068${scene.names[end]}\u2069`, volume), { sticky: true }));
  const group = L.layerGroup(lines).addTo(map);
  const entry = L.DomUtil.create("label", "", legend);
  const toggle = Object.assign(L.DomUtil.create("input", "", entry), { type: "checkbox", checked: true });
  toggle.onchange = () => (toggle.checked ? group.addTo(map) : group.remove());
  L.DomUtil.create("b", "", entry).style.background = layer.colour;
  entry.append(layer.title);
}

// Returns the marks to label, the most important first.
function drawSites(map, scene, toPlace, legend) {
  const pane = paneAt(map, 450);
  const mark = (site, className, radius, labelClass, ...lines) => {
    const [place, name] = [toPlace(scene.points[site]), scene.names[site]];
    const marker = L.circleMarker(place, { pane, className, radius }).bindTooltip(tooltip(name, ...lines)).addTo(map);
    map.on("fitted", ({ scale }) => marker.setRadius(radius * scale));
    return { place, name, marker, className: labelClass };
  };
  const firstHub = (site) => `First hub: ${scene.names[scene.firstHub[site]]}`;
  const others = [...scene.names.keys()].filter((site) => scene.firstHub[site] !== site && !scene.closed.includes(site));
  const sites = others.map((site) => {
    const moved = site in scene.reassigned;
    const before = moved && `Today: ${scene.names[scene.reassigned[site]]}`;
    return mark(site, `site-marker${moved ? " reassigned" : ""}`, scene.radii[site], "site-label", firstHub(site), before);
  });
  const closed = scene.closed.map((site) => mark(site, "closed-marker", 7, "closed-label", "Closes as a hub", firstHub(site)));
  const hubs = scene.hubs.map((hub) => {
    const opens = scene.opened.includes(hub);
    const throughput = `Throughput: ${scene.throughput[hub]}`;
    return mark(hub, `hub-marker${opens ? " opened" : ""}`, scene.radii[hub], "hub-label", opens && "New hub", throughput);
  });

  const key = (shown, text, radius, fill, stroke, dashes = "none") => {
    if (!shown) return;
    const circle = `<circle cx="8" cy="8" r="${radius}" stroke-width="2" stroke-dasharray="${dashes}"
      style="fill: var(--${fill}); stroke: var(--${stroke})"/>`;
    L.DomUtil.create("label", "", legend).innerHTML = `<svg width="16" height="16">${circle}</svg>${text}`;
  };
  key(true, "Hub, by throughput", 6, "blue", "blue");
  key(scene.opened.length, "Opens", 6, "blue", "text");
  key(closed.length, "Closes", 6, "paper", "red", "3 3");
  key(others.length, "Site", 2.5, "muted", "muted");
  key(others.some((site) => site in scene.reassigned), "Reassigned", 3.5, "paper", "purple");
  return [...hubs, ...closed, ...sites];
}
