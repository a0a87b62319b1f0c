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
  const style = { pane: paneAt(map, height), color: layer.colour, className: `leg ${layer.kind}`, smoothFactor: layer.courses.length ? 1.2 : 0.2 };
  const arrow = layer.kind === "transfer" ? "↔" : "→";
  const lines = layer.legs.flatMap(([start, end, weight, opacity, volume], leg) => {
    const about = [`\u2068${names[start]}\u2069 ${arrow} \u2068${names[end]}\u2069`, volume];
    const stretches = layer.courses[leg] ?? [[curve(points[start], points[end], layer.bend), leg in layer.crossings]];
    return stretches.map(([shape, isCrossing]) =>
      L.polyline(shape.map(stage.toPlace), { ...style, weight, opacity, dashArray: isCrossing ? `1 ${2 * weight + 2}` : null })
        .on("mouseover", () => (stage.legLines = about))
        .on("mouseout remove", () => (stage.legLines = null)));
  });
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
