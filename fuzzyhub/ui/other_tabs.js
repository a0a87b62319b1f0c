// Each tab tells the browser's others which revision of the work it has drawn, and one that shows another draws again.
(revision) => {
  if (!window.otherTabs) {
    window.otherTabs = new BroadcastChannel("fuzzyhub");
    window.otherTabs.onmessage = ({ data }) => {
      if (data !== window.drawnRevision) document.querySelector(".st-key-redraw button")?.click();
    };
  }
  if (revision !== window.drawnRevision) window.otherTabs.postMessage(revision);
  window.drawnRevision = revision;
}
