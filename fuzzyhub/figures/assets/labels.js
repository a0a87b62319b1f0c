// Names beside their markers, each in a place nearby that covers no hub and no other name.
const LABEL_GAPS = [2, 14, 30, 50];
const LABEL_ANGLES = [0, 180, 270, 90, 315, 225, 45, 135].map((degrees) => (degrees * Math.PI) / 180);
const MOST_SITES_NAMED = 25;
// Hiding a site does as much harm as its radius in pixels.
const [RIVAL_REACH, RIVAL_HARM, GAP_HARM] = [10, 16, 1.2];

const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;

const distanceTo = (box, { x, y }) => Math.hypot(Math.max(box.x - x, 0, x - box.x - box.w), Math.max(box.y - y, 0, y - box.y - box.h));

function placesAround(mark, w, h, gap) {
  return LABEL_ANGLES.map((angle) => {
    const [cos, sin, reach] = [Math.cos(angle), Math.sin(angle), mark.radius + gap];
    const x = mark.x + reach * cos + ((Math.round(cos) - 1) * w) / 2;
    const y = mark.y + reach * sin + ((Math.round(sin) - 1) * h) / 2;
    // The box around the line that leads to a name set further off.
    const [across, down] = [gap * cos, gap * sin];
    const [left, top] = [mark.x + mark.radius * cos + Math.min(across, 0), mark.y + mark.radius * sin + Math.min(down, 0)];
    const leader = gap > LABEL_GAPS[0] && { x: left, y: top, w: Math.abs(across), h: Math.abs(down) };
    return { x, y, w, h, angle, gap, leader };
  });
}

// A name should hide few sites, should not seem to belong to another marker, and should cross no leading line.
function harmOf(box, mark, named, others, taken) {
  const crossed = taken.filter(({ leader, ...other }) => (leader && overlap(box, leader)) || (box.leader && other.mark !== mark && overlap(box.leader, other)));
  const hidden = others.filter((site) => distanceTo(box, site) < site.radius);
  const rivals = named.filter((other) => other !== mark && distanceTo(box, other) < other.radius + RIVAL_REACH);
  return hidden.reduce((sum, site) => sum + site.radius, 0) + RIVAL_HARM * (rivals.length + 2 * crossed.length) + GAP_HARM * box.gap;
}

function bestPlace(mark, [w, h], isFree, harm) {
  const gaps = mark.className === "site-label" ? LABEL_GAPS.slice(0, 1) : LABEL_GAPS;
  const free = gaps.flatMap((gap) => placesAround(mark, w, h, gap)).filter(isFree);
  return free.map((box) => ({ ...box, harm: harm(box) })).sort((a, b) => a.harm - b.harm)[0];
}

// `marks` come in order of importance, each with a name, a note, a place, a radius and a className.
function placeLabels(map, layer, marks) {
  const size = map.getSize();
  const seen = marks
    .map((mark) => ({ ...mark, ...map.latLngToContainerPoint(mark.place) }))
    .filter(({ x, y }) => x >= 0 && y >= 0 && x <= size.x && y <= size.y);
  const isNamed = (mark) => mark.className !== "site-label" || seen.length <= MOST_SITES_NAMED;
  const named = seen.filter(isNamed);
  // In a crowd, every place hides some sites.
  const unnamed = seen.length > MOST_MARKERS ? [] : seen.filter((mark) => !isNamed(mark));
  const isInside = ({ x, y, w, h }) => x >= 0 && y >= 0 && x + w <= size.x && y + h <= size.y;
  const zoomButtons = { x: 0, y: 0, w: 48, h: 80 };
  const around = (mark, r) => ({ x: mark.x - r, y: mark.y - r, w: 2 * r, h: 2 * r, mark });
  const taken = [zoomButtons, ...named.map((mark) => around(mark, mark.radius))];
  layer.replaceChildren();
  L.DomUtil.setPosition(layer, map.containerPointToLayerPoint([0, 0]));
  const labels = named.map(({ name, note, className }) => {
    const label = Object.assign(L.DomUtil.create("span", className, layer), { textContent: name });
    if (note) label.dataset.note = note;
    return label;
  });
  const sizes = labels.map((label) => [label.offsetWidth + 1, label.offsetHeight + 1]);
  named.forEach((mark, index) => {
    const isFree = (box) => isInside(box) && !taken.some((other) => other.mark !== mark && overlap(box, other));
    const box = bestPlace(mark, sizes[index], isFree, (free) => harmOf(free, mark, named, unnamed, taken));
    if (!box) return labels[index].remove();
    taken.push(box);
    Object.assign(labels[index].style, { left: `${box.x}px`, top: `${box.y}px` });
    if (!box.leader) return;
    Object.assign(L.DomUtil.create("i", "", layer).style, {
      left: `${mark.x}px`,
      top: `${mark.y}px`,
      width: `${box.gap}px`,
      transform: `rotate(${box.angle}rad) translateX(${mark.radius}px)`,
    });
  });
}
