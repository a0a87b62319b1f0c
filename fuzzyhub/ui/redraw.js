// Streamlit does not run the page again when the theme changes or the connection comes back. But charts and maps
// are coloured on the server, and a restarted server would ignore the first edit on a page that it has not drawn.
if (!window.redrawWatcher) {
  const app = document.querySelector(".stApp");
  const state = () => `${app.dataset.testConnectionState} ${getComputedStyle(app).colorScheme}`;
  let last = state();
  window.redrawWatcher = new MutationObserver(() => {
    if (last === state()) return;
    last = state();
    if (last.startsWith("CONNECTED")) document.querySelector(".st-key-redraw button")?.click();
  });
  window.redrawWatcher.observe(app, { attributes: true });
}
