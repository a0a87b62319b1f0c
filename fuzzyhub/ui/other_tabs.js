// Each tab tells the browser's others which revision of the work it has drawn, and one that shows another draws again.
(revision) => {
  if (!window.otherTabs) {
    window.otherTabs = new BroadcastChannel("fuzzyhub");
    window.otherTabs.onmessage = ({ data }) => {
      if (data.revision === window.drawnRevision) return;
      document.querySelector(".st-key-redraw button")?.click();
      // The sender may be the one that is behind, if it was still loading when this tab told of its change.
      if (!data.isReply) window.otherTabs.postMessage({ revision: window.drawnRevision, isReply: true });
    };
  }
  if (revision !== window.drawnRevision) window.otherTabs.postMessage({ revision });
  window.drawnRevision = revision;
}
