// Gives each Plotly chart on the page, now or later, buttons that save it as SVG or PNG.
if (!window.chartSaver) {
  const style = document.createElement("style");
  style.textContent = `
    .js-plotly-plot { position: relative; }
    .save-chart { position: absolute; top: 0; right: 0; display: flex; gap: 4px; opacity: 0; }
    .js-plotly-plot:hover .save-chart, .save-chart:focus-within { opacity: 1; }
    .save-chart button { padding: 3px 7px; border: 1px solid #8091a5; border-radius: 4px; background: #fff;
      color: #1f2933; font: 11px sans-serif; cursor: pointer; }
    @media print { .save-chart { display: none; } }`;
  document.head.append(style);

  const save = (chart, format) => {
    // A chart is clear, to suit its page. A file needs the paper that its text was coloured for.
    const layout = { ...chart.layout, paper_bgcolor: chart.layout.hoverlabel.bgcolor };
    const size = { width: chart.clientWidth, height: chart.clientHeight, scale: format === "png" ? 3 : 1 };
    Plotly.downloadImage({ data: chart.data, layout }, { format, filename: "chart", ...size });
  };

  const addButtons = () => {
    for (const chart of document.querySelectorAll(".js-plotly-plot:not(:has(.save-chart))")) {
      const bar = Object.assign(document.createElement("div"), { className: "save-chart" });
      for (const format of ["svg", "png"]) {
        const button = Object.assign(document.createElement("button"), { textContent: `Save ${format.toUpperCase()}` });
        button.addEventListener("click", () => save(chart, format));
        bar.append(button);
      }
      chart.append(bar);
    }
  };
  window.chartSaver = new MutationObserver(addButtons);
  window.chartSaver.observe(document.body, { childList: true, subtree: true });
  addButtons();
}
