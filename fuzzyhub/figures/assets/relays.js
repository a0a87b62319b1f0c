// A list of the pairs of hubs that have no line of their own. The way of the one that is picked is marked on the map.

function offerRelays(stage, height) {
  const { map, names, places, network } = stage;
  if (!network.relays.length) return;
  const list = L.DomUtil.create("select", "relays", stage.legend);
  list.setAttribute("aria-label", "Show the way of a relayed pair");
  list.add(new Option(`Relayed pairs (${network.relays.length})`, ""));
  const named = (site) => `\u2068${names[site]}\u2069`;
  network.relays.forEach(([start, end, via], place) =>
    list.add(new Option(`${named(start)} → ${named(end)}, by ${named(via)}`, place)));
  const style = { pane: paneAt(map, height), className: "relayed-way", weight: 5, interactive: false };
  const way = L.polyline([], style).addTo(stage.layers);
  list.onchange = () => {
    const [start, end, via] = network.relays[list.value] ?? [];
    way.setLatLngs(list.value ? [places[start], places[via], places[end]] : []);
  };
}
