// Draws the Gantt chart, which the reader can zoom and move, and in which a job can be found and
// followed. The fixed chart serves for print, and where scripts are off.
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
  if (bar.kind.mark) return `M${left} ${y - 5}l5 5l-5 5l-5 -5z`;
  const width = Math.min(view.x(bar.end), view.width + 2) - left;
  const height = bar.thickness * view.pitch;
  const shown = (bar.kind.name === "job" || bar.inColumns) && width > 4 ? width - 1 : Math.max(width, 1);
  return `M${left} ${y - height / 2}h${shown}v${height}h${-shown}z`;
}

// Bars of one look share one path, so that tens of thousands stay quick.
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

function drawLabels(plot, bars, view) {
  for (const bar of bars) {
    if (!bar.labels.length) continue;
    const [left, right] = view.ends(bar.uncovered ?? bar);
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
  const inView = (bar) => bar.end >= view.start && bar.start <= view.start + view.span;
  const bars = chart.bars.filter((bar) => inView(bar) && view.shows(bar));
  part("columns").hidden = !bars.some((bar) => bar.inColumns);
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

const part = (name) => document.getElementById(`gantt-${name}`);
const [plot, axis, finder] = ["plot", "axis", "find"].map(part);
const DEEPEST = 1000;

const chart = JSON.parse(part("data").textContent);
for (const job of chart.jobs) job.steps = [];
chart.bars = chart.bars.map((
  [row, inColumns, offset, thickness, kind, start, end, job, tip, labels, uncovered, critical],
) => ({
  row, inColumns, offset, thickness, start, end, tip, labels, critical,
  kind: chart.kinds[kind],
  job: chart.jobs[job],
  uncovered: uncovered && { start: uncovered[0], end: uncovered[1] },
}));
const steps = chart.bars.filter((bar) => bar.kind.name === "job");
for (const bar of steps.sort((a, b) => a.start - b.start || a.end - b.end)) bar.job.steps.push(bar);

const view = {
  start: 0,
  span: chart.end,
  job: undefined,
  pitch: Math.round(Math.min(28, Math.max(18, 600 / chart.rows.length))),
  get height() { return this.pitch * chart.rows.length; },
  x(time) { return ((time - this.start) / this.span) * this.width; },
  y(bar) { return (bar.row + 0.5 + bar.offset) * this.pitch; },
  ends(bar) { return [Math.max(this.x(bar.start), 0), Math.min(this.x(bar.end), this.width)]; },
  // Columns stand in for bars that are too thin to see, but for those of the followed job.
  shows(bar) {
    const blurs = this.span / this.width > (chart.rows[bar.row].finest ?? Infinity);
    return blurs === !!bar.inColumns || (!!this.job && bar.job === this.job);
  },
  timeAt(event) {
    return this.start + ((event.clientX - plot.getBoundingClientRect().left) / this.width) * this.span;
  },
};

function look(start, span) {
  view.span = Math.min(Math.max(span, chart.end / DEEPEST), chart.end);
  view.start = Math.min(Math.max(start, 0), chart.end - view.span);
  view.width = plot.getBoundingClientRect().width || view.width;
  draw(axis, plot, chart, view);
}

function zoom(factor, about = view.start + view.span / 2) {
  const span = Math.min(Math.max(view.span / factor, chart.end / DEEPEST), chart.end);
  look(about - ((about - view.start) * span) / view.span, span);
}

function frame(bars, margin) {
  const start = Math.min(...bars.map((bar) => bar.start));
  const length = Math.max(...bars.map((bar) => bar.end)) - start;
  const span = Math.max(length * (1 + 2 * margin), chart.end / DEEPEST);
  look(start + length / 2 - span / 2, span);
  part("rows").scrollTop = view.y(bars[0]) - part("rows").clientHeight / 2;
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function follow(job) {
  view.job = job;
  part("steps").replaceChildren();
  for (const step of job?.steps ?? []) {
    const textContent = step.tip.replace(/\n(?=.*$)/, ": ").replaceAll("\n", " ");
    add(add(part("steps"), "li"), "button", { textContent, onclick: () => frame([step], 2) });
  }
  look(view.start, view.span);
}

function find() {
  const text = finder.value.trim().toLowerCase();
  const like = text ? chart.jobs.filter((job) => job.name.toLowerCase().includes(text)) : [];
  const job = like.find((job) => job.name === finder.value)
    ?? like.find((job) => job.name.toLowerCase() === text)
    ?? (like.length === 1 ? like[0] : undefined);
  part("found").textContent = job || !text ? "" : `${like.length || "No"} jobs match`;
  follow(job);
  if (job?.steps.length) frame(job.steps, 0.04);
}

function barAt(event) {
  const row = Math.floor((event.clientY - plot.getBoundingClientRect().top) / view.pitch);
  const time = view.timeAt(event);
  const within = (pixels) => (bar) => {
    const reach = ((bar.kind.mark ? 5 : pixels) * view.span) / view.width;
    return bar.row === row && view.shows(bar) && bar.start - reach <= time && time <= bar.end + reach;
  };
  return chart.bars.findLast(within(0)) ?? chart.bars.findLast(within(2));
}

let grabbed;
plot.onpointerdown = (event) => {
  grabbed = { x: event.clientX, start: view.start, moved: false };
  plot.setPointerCapture(event.pointerId);
};
plot.onpointermove = (event) => {
  event.stopPropagation();
  showTip(event, grabbed ? undefined : barAt(event)?.tip);
  if (!grabbed) return;
  grabbed.moved ||= Math.abs(event.clientX - grabbed.x) > 3;
  look(grabbed.start - ((event.clientX - grabbed.x) / view.width) * view.span, view.span);
};
plot.onpointerup = (event) => {
  if (grabbed && !grabbed.moved) {
    follow(barAt(event)?.job);
    finder.value = view.job?.name ?? "";
  }
  grabbed = undefined;
};
plot.onpointercancel = () => (grabbed = undefined);
plot.onwheel = (event) => {
  if (event.ctrlKey || event.metaKey) zoom(2 ** (-event.deltaY / 200), view.timeAt(event));
  else if (Math.abs(event.deltaX) <= Math.abs(event.deltaY)) return;
  else look(view.start + (event.deltaX / view.width) * view.span, view.span);
  event.preventDefault();
};
part("rows").onkeydown = (event) => {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (way) look(view.start + (way * view.span) / 5, view.span);
};
part("in").onclick = () => zoom(2);
part("out").onclick = () => zoom(0.5);
part("all").onclick = () => look(0, chart.end);
finder.oninput = find;
document.addEventListener("click", (event) => {
  if (!event.target.matches("button.job")) return;
  finder.value = event.target.textContent;
  find();
  part("live").scrollIntoView();
});

for (const { name } of chart.rows) {
  add(part("names"), "div", { textContent: name, title: name, style: `height: ${view.pitch}px` });
}
for (const job of chart.jobs) add(part("jobs"), "option", { value: job.name });
plot.style.height = `${view.height}px`;
part("live").hidden = false;
look(0, chart.end);
new ResizeObserver(() => look(view.start, view.span)).observe(plot);
