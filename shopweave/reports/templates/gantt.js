// Lets the reader zoom and move the Gantt chart, and find and follow a job. The fixed chart
// serves for print, and where scripts are off.
const part = (name) => document.getElementById(`gantt-${name}`);
const [plot, axis, finder] = ["plot", "axis", "find"].map(part);
const DEEPEST = 1000;

const chart = JSON.parse(part("data").textContent);
for (const kind of chart.kinds) kind.covers = ["off", "downtime", "broken"].includes(kind.name);
for (const job of chart.jobs) job.steps = [];
chart.bars = chart.bars.map(([row, lift, kind, start, end, job, tip, labels, critical]) => (
  { row, lift, kind: chart.kinds[kind], start, end, job: chart.jobs[job], tip, labels, critical }
));
const steps = chart.bars.filter((bar) => bar.kind.name === "job");
for (const bar of steps.sort((a, b) => a.start - b.start || a.end - b.end)) bar.job.steps.push(bar);

const view = {
  start: 0,
  span: chart.end,
  job: undefined,
  pitch: Math.round(Math.min(28, Math.max(18, 600 / chart.rows.length))),
  get height() { return this.pitch * chart.rows.length; },
  x(time) { return ((time - this.start) / this.span) * this.width; },
  y(bar) { return (bar.row + 0.5 + bar.lift) * this.pitch; },
  ends(bar) { return [Math.max(this.x(bar.start), 0), Math.min(this.x(bar.end), this.width)]; },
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
    const reach = ((bar.kind.thickness ? pixels : 5) * view.span) / view.width;
    return bar.row === row && bar.start - reach <= time && time <= bar.end + reach;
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

for (const name of chart.rows) {
  add(part("names"), "div", { textContent: name, title: name, style: `height: ${view.pitch}px` });
}
for (const job of chart.jobs) add(part("jobs"), "option", { value: job.name });
plot.style.height = `${view.height}px`;
part("live").hidden = false;
look(0, chart.end);
new ResizeObserver(() => look(view.start, view.span)).observe(plot);
