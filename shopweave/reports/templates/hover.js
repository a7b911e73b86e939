// Shows a shape's details at once. Without scripts, its <title> serves.
const tip = document.getElementById("tip");

for (const title of document.querySelectorAll(".tip > title")) {
  title.parentNode.setAttribute("aria-label", title.textContent);
  title.remove();
}

function showTip(event, text) {
  tip.hidden = !text;
  if (!text) return;
  tip.textContent = text;
  tip.style.left = 0;
  const { clientWidth, clientHeight } = document.documentElement;
  const below = event.clientY + 18 + tip.offsetHeight < clientHeight;
  tip.style.left = `${Math.min(event.clientX + 14, clientWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + (below ? 18 : -10 - tip.offsetHeight)}px`;
}

for (const kind of ["pointermove", "pointerdown", "scroll"]) {
  document.addEventListener(kind, (event) => {
    showTip(event, event.target.closest?.(".tip")?.getAttribute("aria-label"));
  });
}
