// Charts and maps are coloured on the server, which Streamlit does not tell when the theme changes.
if (!window.themeWatcher) {
  const app = document.querySelector(".stApp");
  let scheme = getComputedStyle(app).colorScheme;
  window.themeWatcher = new MutationObserver(() => {
    if (scheme === getComputedStyle(app).colorScheme) return;
    scheme = getComputedStyle(app).colorScheme;
    document.querySelector(".st-key-redraw button")?.click();
  });
  window.themeWatcher.observe(app, { attributeFilter: ["class"] });
}
