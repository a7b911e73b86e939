// Shows a shape's details at once, and fades the other jobs. Without scripts, its <title> serves.
const tip = document.getElementById("tip");
const bars = document.querySelectorAll("[data-job]");
let followed;

for (const title of document.querySelectorAll(".tip > title")) {
  title.parentNode.setAttribute("aria-label", title.textContent);
  title.remove();
}

function show(event) {
  const shape = event.target.closest?.(".tip");
  const job = shape?.dataset.job;
  if (job !== followed) {
    followed = job;
    for (const bar of bars) bar.classList.toggle("faded", !!job && bar.dataset.job !== job);
  }
  tip.hidden = !shape;
  if (!shape) return;
  tip.textContent = shape.getAttribute("aria-label");
  tip.style.left = 0;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = event.clientY + 18 + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.min(event.clientX + 14, clientWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + (below ? 18 : -10 - tip.offsetHeight)}px`;
}

for (const kind of ["pointermove", "pointerdown", "scroll"]) document.addEventListener(kind, show);
