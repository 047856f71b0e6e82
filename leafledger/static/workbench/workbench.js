// Small conveniences. Every page but its charts works without them.

const all = (selector) => [...document.querySelectorAll(selector)];

if (document.querySelector("[data-chart]")) import("./charts.js");

document.addEventListener("keydown", (event) => {
  if (event.key === "/" && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    document.getElementById("site-search")?.focus();
  } else if (event.key === "Escape") {
    for (const menu of all(".menu[open]")) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  }
});

document.addEventListener("click", ({ target }) => {
  for (const menu of all(".menu[open]")) menu.open = menu.contains(target);
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-back]")) history.back();
});

document.addEventListener("change", ({ target }) => {
  for (const master of all("[data-check-all]")) {
    const boxes = [...document.getElementsByName(master.dataset.checkAll)];
    if (target === master) for (const box of boxes) box.checked = master.checked;
    const count = boxes.filter((box) => box.checked).length;
    master.checked = count === boxes.length;
    master.indeterminate = count > 0 && !master.checked;
    for (const counter of all("[data-checked-count]")) counter.textContent = count;
  }
});

// An element with data-poll is replaced by what that address gives, until it answers 204.
async function poll(element) {
  const response = await fetch(element.dataset.poll).catch(() => null);
  if (response?.status === 204 || response?.redirected) return location.reload();
  if (response?.ok) element.innerHTML = await response.text();
  setTimeout(poll, response?.ok ? 700 : 5000, element);
}
for (const element of all("[data-poll]")) setTimeout(poll, 300, element);

// A second click would send a change twice. Forms that download stay on their page.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.getAttribute("method") !== "post") return;
  if (event.timeStamp - form.dataset.sentAt < 1500) event.preventDefault();
  else form.dataset.sentAt = event.timeStamp;
});
