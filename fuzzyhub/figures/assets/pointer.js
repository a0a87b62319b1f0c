// Which site the pointer means, and the one tooltip. A dot is hard to hit, so the nearest site within reach counts.
const POINTER_REACH = 9;

function siteAt(stage, point) {
  if (!stage.pixels) return null;
  const { network, pixels, scale } = stage;
  const hubs = new Set(network.hubs);
  let [found, least] = [null, Infinity];
  pixels.forEach((pixel, site) => {
    const gap = Math.hypot(pixel.x - point.x, pixel.y - point.y) - network.radii[site] * scale;
    if (gap > POINTER_REACH) return;
    // What is drawn on top wins where marks overlap: a hub, then a candidate.
    const rank = gap - (gap <= 0 && hubs.has(site) ? 20 : network.roles[site] === "o" ? 4 : 0);
    if (rank < least) [found, least] = [site, rank];
  });
  return found;
}

function siteLines({ network, names }, site) {
  const named = (title, hub) => hub >= 0 && hub !== site && `${title}: ${names[hub]}`;
  const [first, last, role] = [network.firstHub[site], network.lastHub[site], ROLES[network.roles[site]]];
  const share = site in network.shares && `A hub in ${network.shares[site][1]} of the solves`;
  if (network.hubs.includes(site)) {
    return [names[site], role === "plant" && "Plant and hub", network.opened.includes(site) && "New hub", share, ...network.loads[site]];
  }
  return [
    names[site],
    network.closed.includes(site) ? "Closes as a hub" : { plant: "Plant", candidate: "Unused candidate" }[role],
    share,
    ...(first === last ? [named("Its hub", last)] : [named("Sends to", first), named("Served from", last)]),
    named("Today", network.reassigned[site]),
  ];
}

function followPointer(stage) {
  const { map } = stage;
  const tip = L.tooltip({ offset: [10, 0] });
  map.on("mousemove", ({ containerPoint, latlng, originalEvent }) => {
    const isFree = !originalEvent.buttons && !map.getContainer().querySelector(".leaflet-popup");
    const site = isFree ? siteAt(stage, containerPoint) : null;
    const lines = site === null ? isFree && stage.legLines : [...siteLines(stage, site), stage.clickHint?.(site)];
    map.getContainer().classList.toggle("on-site", site !== null);
    if (!lines) return tip.close();
    const text = Object.assign(document.createElement("div"), { textContent: lines.filter(Boolean).join("\n") });
    tip.setLatLng(latlng).setContent(text).openOn(map);
  });
  map.on("mouseout click", () => tip.close());
}
