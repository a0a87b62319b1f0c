// Streamlit forgets what was typed into a table when another page opens. So a link waits until it has been sent.
if (!window.guardsTables) {
  window.guardsTables = true;
  let mayHoldEdits = false;
  const runs = () => document.querySelector(".runs")?.textContent;
  for (const kind of ["pointerdown", "keydown"]) {
    addEventListener(kind, ({ target }) => (mayHoldEdits ||= !!target.closest?.(".stDataFrame")), true);
  }
  addEventListener("click", (click) => {
    const link = click.target.closest?.("[data-testid=stPageLink-NavLink]");
    const apply = document.querySelector("[class*=st-key-apply_table_] button");
    if (!link || !mayHoldEdits) return;
    mayHoldEdits = false;
    if (!apply) return;
    click.preventDefault();
    click.stopPropagation();
    const [address, before] = [link.getAttribute("href"), runs()];
    const watcher = new MutationObserver(() => {
      if ([before, undefined].includes(runs())) return;
      watcher.disconnect();
      document.querySelector(`.st-key-menu a[href="${address}"]`).click();
    });
    watcher.observe(document.body, { childList: true, subtree: true, characterData: true });
    apply.click();
  }, true);
}
