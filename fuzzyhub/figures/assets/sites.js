// The sites' markers and their key. Beyond a thousand, plain sites are dots on one canvas.
const MOST_MARKERS = 1000;
const MOST_PLANTS_NAMED = 12;
const MOST_MOVES_MARKED = 100;
const ROLES = { s: "site", p: "plant", c: "customer", o: "candidate" };

// Returns the marks to label, the most important first.
function drawSites(stage) {
  const { network, names, places, map } = stage;
  const { radii, shares, uses } = network;
  const role = (site) => ROLES[network.roles[site]];
  const circle = (site, className, radius, height = 450) => {
    const marker = L.circleMarker(places[site], { pane: paneAt(map, height), className, radius });
    return Object.assign(marker, { fullRadius: radius }).addTo(stage.layers);
  };
  const mark = (site, radius, className, note = "") => ({ place: places[site], name: network.labels[site] ?? names[site], radius, className, note });
  const whenDrawn = (marker, change) => (marker.getElement() ? change(marker.getElement()) : marker.on("add", () => change(marker.getElement())));

  const special = new Set([...network.hubs, ...network.closed]);
  const everyone = [...names.keys()];
  const others = everyone.filter((site) => !special.has(site));
  const isPlain = (site) => role(site) === "site" || role(site) === "customer";
  const plants = everyone.filter((site) => role(site) === "plant");
  const isCrowded = names.length > MOST_MARKERS;
  stage.crowdSites = isCrowded ? others.filter((site) => isPlain(site) || (role(site) === "plant" && plants.length > MOST_MARKERS)) : [];
  const inCrowd = new Set(stage.crowdSites);
  const moves = others.filter((site) => site in network.reassigned).length;
  const showsMoves = !isCrowded && moves > 0 && moves <= MOST_MOVES_MARKED;

  for (const site of others.filter((one) => !inCrowd.has(one) && role(one) !== "plant")) {
    const moved = showsMoves && site in network.reassigned ? " reassigned" : "";
    circle(site, isPlain(site) ? `site-marker${moved}` : "candidate-marker", radii[site], isPlain(site) ? 440 : 445);
  }
  for (const site of plants.filter((one) => !inCrowd.has(one))) {
    const side = 2 * radii[site] + (special.has(site) ? 5 : 0);
    const icon = L.divIcon({ className: "plant-marker", iconSize: [side, side] });
    L.marker(places[site], { icon, pane: paneAt(map, 447), keyboard: false }).addTo(stage.layers);
  }
  network.broken.slice(0, MOST_MARKERS).forEach((site) => circle(site, "broken-marker", radii[site] + (site in uses ? 10 : 4), 438));
  const shareRadius = (site) => 5 + 11 * Math.sqrt(shares[site][0]);
  const shaded = Object.keys(shares).map(Number).sort((a, b) => shares[b][0] - shares[a][0]);
  for (const site of shaded) {
    whenDrawn(circle(site, "share-marker", shareRadius(site), 435), (disc) => (disc.style.fillOpacity = 0.15 + 0.7 * shares[site][0]));
  }
  const closed = network.closed.map((site) => circle(site, "closed-marker", 7) && mark(site, 7, "closed-label"));
  const hubs = network.hubs.map((hub) => {
    const radius = hub in shares ? 5 : radii[hub];
    const opens = network.opened.includes(hub);
    const marker = circle(hub, `hub-marker${opens ? " opened" : ""}${hub in uses ? " gauged" : ""}`, radius, 460);
    if (hub in network.areas) whenDrawn(marker, (disc) => disc.style.setProperty("--area", network.areas[hub]));
    const pin = network.pinned.includes(hub);
    if (pin) circle(hub, "pin-marker", 2.5, 465);
    const note = (figure) => [figure && opens && "new", figure, pin && "pinned"].filter(Boolean).join(", ");
    if (hub in shares) return mark(hub, shareRadius(hub), "hub-label", shares[hub][1]);
    if (!(hub in uses)) return mark(hub, radius, "hub-label", note());
    const [use, text] = uses[hub];
    circle(hub, "gauge-track", radius + 4.5, 455);
    whenDrawn(circle(hub, `gauge${use > 1 ? " over" : ""}`, radius + 4.5, 456), (ring) => {
      ring.setAttribute("pathLength", 1);
      ring.style.strokeDasharray = `${use} 1`;
    });
    return mark(hub, radius + 6, `hub-label${use > 1 ? " over" : ""}`, note(text));
  });

  const has = (wanted) => others.some((site) => role(site) === wanted);
  const hasAreas = Object.keys(network.areas).length;
  drawKey(stage.legend, [
    [true, shaded.length ? "A hub of the plan" : "Hub, by throughput", "hub"],
    [shaded.length, "How often it is a hub", "share"],
    [Object.keys(uses).length, "Load, in % of capacity", "gauge"],
    [network.opened.some((hub) => !(hub in uses)), "Opens", "opened"],
    [closed.length, "Closes", "closed"],
    [plants.length, "Plant", "plant"],
    [has("customer"), hasAreas ? "Customer, in its hub's colour" : "Customer", "site"],
    [has("site"), hasAreas ? "Site, in its hub's colour" : "Site", "site"],
    [has("candidate"), "Unused candidate", "candidate"],
    [showsMoves, "Reassigned", "reassigned"],
    [network.broken.length, "Breaks a rule", "broken"],
  ]);
  const rest = others.filter((site) => !(site in shares));
  const isNamedPlant = (site) => role(site) === "plant" && plants.length <= MOST_PLANTS_NAMED;
  return [
    ...hubs,
    ...closed,
    ...shaded.filter((site) => !special.has(site)).map((site) => mark(site, shareRadius(site), "share-label", shares[site][1])),
    ...rest.filter(isNamedPlant).map((site) => mark(site, radii[site], "plant-label")),
    ...rest.filter((site) => !isNamedPlant(site)).map((site) => mark(site, radii[site], "site-label")),
  ];
}

function drawKey(legend, entries) {
  for (const [shown, text, kind] of entries) {
    if (!shown) continue;
    const entry = L.DomUtil.create("label", "", legend);
    L.DomUtil.create("i", `key-${kind}`, entry);
    entry.append(text);
  }
}

function paintCrowd({ crowd, crowdSites, map, network, pixels }) {
  const [size, density] = [crowdSites.length ? map.getSize() : L.point(0, 0), window.devicePixelRatio];
  Object.assign(crowd, { width: size.x * density, height: size.y * density });
  Object.assign(crowd.style, { width: `${size.x}px`, height: `${size.y}px` });
  L.DomUtil.setPosition(crowd, map.containerPointToLayerPoint([0, 0]));
  const seen = crowdSites.filter((site) => pixels[site].x >= 0 && pixels[site].y >= 0 && pixels[site].x <= size.x && pixels[site].y <= size.y);
  const growth = seen.length < 1500 ? 1.8 : 1;
  const [pen, plain] = [crowd.getContext("2d"), getComputedStyle(crowd).getPropertyValue("--grey")];
  pen.scale(density, density);
  for (const site of seen) {
    pen.fillStyle = network.areas[network.lastHub[site]] ?? network.areas[network.firstHub[site]] ?? plain;
    pen.beginPath();
    pen.arc(pixels[site].x, pixels[site].y, network.radii[site] * growth, 0, 2 * Math.PI);
    pen.fill();
  }
}
