// Draws a ground and a network from network_map.py on folium's Leaflet map. Names only ever become text nodes.
// A `stage` holds what outlasts a network: the map, the sites' places, the legend and the layers switched off.

function drawMap(map, ground, network) {
  const metres = ground.geographic ? 1000 : 1;
  const toPlace = ([x, y]) => map.options.crs.unproject(L.point(x * metres, y * metres));
  const credit = L.control.attribution({ prefix: false }).addTo(map);
  credit.addAttribution(ground.geographic ? "Outlines: Natural Earth" : ground.caption);
  map.getContainer().classList.toggle("geographic", ground.geographic);
  map.setMinZoom(ground.geographic ? -2 : -8);
  drawOutlines(map, ground, toPlace);
  const stage = {
    ...ground, map, toPlace, credit,
    places: ground.points.map(toPlace),
    legend: L.DomUtil.create("div", "legend", document.body),
    labels: L.DomUtil.create("div", "labels", map.getPane(paneAt(map, 620))), // Below the tooltips.
    crowd: L.DomUtil.create("canvas", "crowd", map.getPane(paneAt(map, 405))),
    layers: L.layerGroup().addTo(map),
    switchedOff: new Set(),
    marks: [],
    scale: 1,
  };
  map.on("movestart", () => stage.labels.replaceChildren());
  map.on("moveend", () => paint(stage));
  // The wheel scrolls the page around the map until the map is clicked.
  map.on("click", () => map.scrollWheelZoom.enable());
  map.on("mouseout", () => map.scrollWheelZoom.disable());
  followPointer(stage);
  if (network) showNetwork(stage, network);
  else takeControls(stage);
  keepFitted(stage, L.latLngBounds(ground.view.map(toPlace)));
}

function showNetwork(stage, network) {
  stage.credit.removeAttribution(stage.network?.credit).addAttribution(network.credit);
  stage.network = { pinned: [], broken: [], ...network };
  stage.layers.clearLayers();
  stage.legend.replaceChildren();
  stage.marks = drawSites(stage);
  network.layers.forEach((layer, index) => drawLegs(stage, layer, 410 + index));
  offerRelays(stage, 410 + network.layers.length);
  if (network.hasCrossings) {
    const entry = L.DomUtil.create("label", "", stage.legend);
    L.DomUtil.create("b", "key-crossing", entry);
    entry.append("Ferry or rail shuttle");
  }
  paint(stage);
}

// What depends on the view: each site's pixel, the markers' size, the crowd and the names.
function paint(stage) {
  if (!stage.network || !stage.isFitted) return;
  stage.pixels = stage.places.map((place) => stage.map.latLngToContainerPoint(place));
  stage.layers.eachLayer((layer) => layer.fullRadius && layer.setRadius(layer.fullRadius * stage.scale));
  paintCrowd(stage);
  placeLabels(stage.map, stage.labels, stage.marks.map((mark) => ({ ...mark, radius: mark.radius * stage.scale })));
}

// A frame in a hidden tab has no size until it is shown, so the view is fitted whenever the size changes,
// until the reader has chosen a view.
function keepFitted(stage, bounds) {
  const { map } = stage;
  const frame = map.getContainer();
  let [isFitting, isChosen, fittedSize] = [false, false, null];
  map.on("movestart", () => (isChosen ||= !isFitting));
  const fit = () => {
    const size = `${frame.clientWidth} ${frame.clientHeight}`;
    if (!frame.clientWidth || !frame.clientHeight || size === fittedSize) return;
    fittedSize = size;
    const margin = Math.min(34, frame.clientWidth / 8, frame.clientHeight / 8);
    stage.scale = Math.max(0.6, Math.min(1, frame.clientWidth / 480, frame.clientHeight / 400));
    [isFitting, stage.isFitted] = [true, false];
    map.invalidateSize({ animate: false });
    if (!isChosen) map.fitBounds(bounds, { padding: [1.5 * margin, margin], animate: false });
    [isFitting, stage.isFitted] = [false, true];
    paint(stage);
  };
  new ResizeObserver(fit).observe(frame);
  fit();
}

function paneAt(map, height) {
  if (!map.getPane(`z${height}`)) map.createPane(`z${height}`).style.zIndex = height;
  return `z${height}`;
}

function drawOutlines(map, ground, toPlace) {
  const style = { pane: paneAt(map, 150), interactive: false, smoothFactor: 0.5 };
  const places = (steps) => {
    const line = [];
    for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
      line.push(toPlace([(x += steps[i] / 2), (y += steps[i + 1] / 2)]));
    }
    return line;
  };
  ground.land.forEach((ring) => L.polygon(places(ring), { ...style, className: "land" }).addTo(map));
  L.polyline(ground.borders.map(places), { ...style, className: "border" }).addTo(map);
}
