// Each tab tells the browser's others which revision of the work it has drawn, and one that is behind draws again.
(revision) => {
  // A tab that is still loading has no button yet, so it asks again until it has drawn something newer.
  const redraw = (drawn, triesLeft) => {
    if (window.drawnRevision !== drawn || !triesLeft) return;
    document.querySelector(".st-key-redraw button")?.click();
    setTimeout(redraw, 4000, drawn, triesLeft - 1);
  };
  if (!window.otherTabs) {
    window.otherTabs = new BroadcastChannel("fuzzyhub");
    window.otherTabs.onmessage = ({ data }) => {
      if (data > window.drawnRevision) redraw(window.drawnRevision, 5);
      // The sender was not yet listening when this tab told of its change.
      if (data < window.drawnRevision) window.otherTabs.postMessage(window.drawnRevision);
    };
  }
  if (revision !== window.drawnRevision) window.otherTabs.postMessage(revision);
  window.drawnRevision = revision;
}
