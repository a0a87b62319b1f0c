// The map as a control. The page around the frame sends { network }, and hears { ready } and { action, site, to }.
function takeControls(stage) {
  const { map, names } = stage;
  const frame = map.getContainer();
  const prompt = Object.assign(L.DomUtil.create("div", "prompt", document.body), { role: "status" });
  let moving = null;
  const startMoving = (hub) => {
    moving = hub;
    prompt.textContent = hub === null ? "" : `Click the site that \u2068${names[hub]}\u2069 moves to. Escape cancels.`;
  };
  const ask = (action, site, to = null) => parent.postMessage({ action, site, to }, "*");
  const isHub = (site) => stage.network.hubs.includes(site);

  const openMenu = (hub) => {
    const menu = L.DomUtil.create("div", "hub-menu");
    L.DomUtil.create("b", "", menu).textContent = names[hub];
    const isPinned = stage.network.pinned.includes(hub);
    const choices = {
      "Close the hub": () => ask("close", hub),
      [isPinned ? "Unpin" : "Pin"]: () => ask(isPinned ? "unpin" : "pin", hub),
      Move: () => startMoving(hub),
    };
    for (const [label, act] of Object.entries(choices)) {
      Object.assign(L.DomUtil.create("button", "", menu), { textContent: label }).onclick = (click) => {
        click.stopPropagation();
        map.closePopup();
        act();
      };
    }
    map.openPopup(menu, stage.places[hub], { closeButton: false, autoPanPadding: [4, 4], minWidth: 200 });
    menu.querySelector("button").focus({ preventScroll: true });
  };

  frame.classList.add("control");
  // For whoever drives the page in a browser.
  frame.pixelOf = (name) => ({ ...stage.pixels[names.indexOf(name)] });
  frame.nameAt = (pixel) => names[siteAt(stage, pixel)];
  map.doubleClickZoom.disable();
  stage.clickHint = (site) => (isHub(site) ? "Click to close, pin or move it" : `Click to ${moving === null ? "open a" : "move the"} hub here`);
  // A click beside an open menu only shuts it.
  let hadMenu = false;
  frame.addEventListener("pointerdown", () => (hadMenu = Boolean(frame.querySelector(".leaflet-popup"))), true);
  map.on("click", ({ containerPoint }) => {
    const [site, from] = [siteAt(stage, containerPoint), moving];
    startMoving(null);
    if (site === null) return;
    if (isHub(site)) openMenu(site);
    else if (from !== null) ask("move", from, site);
    else if (!hadMenu) ask("open", site);
  });
  addEventListener("keydown", ({ key }) => key === "Escape" && (startMoving(null), map.closePopup()));
  addEventListener("blur", () => map.closePopup());
  addEventListener("message", ({ source, data }) => {
    if (source !== parent || !data.network || data.network === stage.shown) return;
    showNetwork(stage, JSON.parse((stage.shown = data.network)));
  });
  parent.postMessage({ ready: true }, "*");
}
