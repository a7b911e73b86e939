// Draws the part of the Gantt chart that is in view. Bars of one look share one path, so that
// tens of thousands stay quick.
const INK = "#1f2933";
const LETTER = 6.2; // A generous width of a label's letters.
const TICK_ROOM = 105;

function shape(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  parent.append(element);
  return element;
}

function drawAxis(axis, plot, chart, view) {
  const fits = (ticks) => (ticks.length * view.span) / chart.end <= view.width / TICK_ROOM + 1;
  axis.replaceChildren();
  for (const [time, label] of chart.axes.findLast(fits) ?? chart.axes[0]) {
    const x = view.x(time);
    if (x < 0 || x > view.width) continue;
    shape(plot, "path", { d: `M${x} 0V${view.height}`, stroke: "#e6eaee" });
    const edge = (label.length * LETTER) / 2;
    shape(axis, "text", { x: Math.min(Math.max(x, edge), view.width - edge), y: 14 }, label);
  }
}

function outline(bar, view) {
  const y = view.y(bar);
  const left = Math.max(view.x(bar.start), -2);
  if (!bar.kind.thickness) return `M${left} ${y - 5}l5 5l-5 5l-5 -5z`;
  const width = Math.min(view.x(bar.end), view.width + 2) - left;
  const height = bar.kind.thickness * view.pitch;
  const shown = bar.kind.name === "job" && width > 4 ? width - 1 : Math.max(width, 1);
  return `M${left} ${y - height / 2}h${shown}v${height}h${-shown}z`;
}

function drawBars(plot, bars, view) {
  const paths = new Map();
  const add = (fill, bar, d) => {
    const faded = !!view.job && !bar.kind.covers && bar.job !== view.job;
    const key = `${bar.kind.name} ${fill} ${faded}`;
    if (!paths.has(key)) paths.set(key, { fill, opacity: faded ? 0.15 : 1, d: "" });
    paths.get(key).d += d;
  };
  for (const bar of bars) {
    const d = outline(bar, view);
    add(bar.kind.colour || bar.job.colour, bar, d);
    if (bar.kind.hatch) add("url(#gantt-hatch)", bar, d);
    if (bar.critical) {
      const [left, right] = view.ends(bar);
      add(INK, bar, `M${left} ${view.y(bar) + 0.37 * view.pitch}H${right}v2H${left}z`);
    }
  }
  for (const path of paths.values()) shape(plot, "path", path);
}

// The longest part of a bar that no downtime covers.
function clearPart(bar, covers, view) {
  let [left, right] = view.ends(bar);
  const parts = [];
  for (const cover of covers.get(bar.row) ?? []) {
    if (cover.start >= bar.end || cover.end <= bar.start) continue;
    parts.push([left, view.ends(cover)[0]]);
    left = Math.max(left, view.ends(cover)[1]);
  }
  return parts.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a), [left, right]);
}

function drawLabels(plot, bars, view) {
  const covers = new Map();
  for (const bar of bars.filter((bar) => bar.kind.covers).sort((a, b) => a.start - b.start)) {
    if (!covers.has(bar.row)) covers.set(bar.row, []);
    covers.get(bar.row).push(bar);
  }
  for (const bar of bars) {
    if (!bar.labels.length) continue;
    const [left, right] = clearPart(bar, covers, view);
    const label = bar.labels.find((text) => text.length * LETTER + 4 <= right - left);
    const fill = view.job && bar.job !== view.job ? "#8a95a1" : bar.job.ink;
    if (label) shape(plot, "text", { x: (left + right) / 2, y: view.y(bar) + 3.7, fill }, label);
  }
}

// Outlines a job's steps, and joins each to the first that begins after it.
function drawPath(plot, steps, view) {
  const links = steps.map((step, index) => {
    const next = steps.slice(index + 1).find((later) => later.start >= step.end);
    return next ? `M${view.x(step.end)} ${view.y(step)}L${view.x(next.start)} ${view.y(next)}` : "";
  });
  const outlines = steps.filter((step) => view.x(step.end) >= 0).map((step) => outline(step, view));
  const d = [...links, ...outlines].join("");
  shape(plot, "path", { d, stroke: INK, fill: "none", opacity: 0.6 });
}

function draw(axis, plot, chart, view) {
  const bars = chart.bars.filter((b) => b.end >= view.start && b.start <= view.start + view.span);
  plot.replaceChildren();
  drawAxis(axis, plot, chart, view);
  drawBars(plot, bars, view);
  if (view.job) drawPath(plot, view.job.steps, view);
  drawLabels(plot, bars, view);
  if (chart.planned !== null) {
    const d = `M${view.x(chart.planned)} 0V${view.height}`;
    shape(plot, "path", { d, stroke: INK, "stroke-dasharray": "4 3" });
  }
}
