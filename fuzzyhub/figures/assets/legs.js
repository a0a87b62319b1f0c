// One kind of leg, with its switch in the legend.
const CURVE_STEPS = 10;

function curve([x0, y0], [x1, y1], bend) {
  return Array.from({ length: CURVE_STEPS + 1 }, (_, step) => {
    const along = step / CURVE_STEPS;
    const aside = 2 * bend * along * (1 - along);
    return [x0 + along * (x1 - x0) + aside * (y1 - y0), y0 + along * (y1 - y0) - aside * (x1 - x0)];
  });
}

function drawLegs(stage, layer, height) {
  const { map, names, points, switchedOff } = stage;
  const style = { pane: paneAt(map, height), color: layer.colour, className: `leg ${layer.kind}`, smoothFactor: 0.2 };
  const arrow = layer.kind === "transfer" ? "↔" : "→";
  const lines = layer.legs.map(([start, end, weight, opacity, volume]) =>
    L.polyline(curve(points[start], points[end], layer.bend).map(stage.toPlace), { ...style, weight, opacity })
      .on("mouseover", () => (stage.legLines = [`\u2068${names[start]}\u2069 ${arrow} \u2068${names[end]}\u2069`, volume]))
      .on("mouseout remove", () => (stage.legLines = null)));
  const group = L.layerGroup(lines);
  const entry = L.DomUtil.create("label", "", stage.legend);
  const toggle = Object.assign(L.DomUtil.create("input", "", entry), { type: "checkbox" });
  toggle.checked = !switchedOff.has(layer.kind);
  toggle.onchange = () => {
    switchedOff[toggle.checked ? "delete" : "add"](layer.kind);
    stage.layers[toggle.checked ? "addLayer" : "removeLayer"](group);
  };
  toggle.onchange();
  L.DomUtil.create("b", "", entry).style.background = layer.colour;
  entry.append(layer.title);
}
