"use strict";

document.addEventListener("click", ({ target }) => {
  const drawer = document.getElementById("working");
  if (target.closest("[data-working]")) {
    document.getElementById("working-body").textContent = "Loading…";
    drawer.showModal();
  } else if (target === drawer) {
    drawer.close();
  } else if (target.matches("[data-print]")) {
    window.print();
  } else if (target.matches("[data-select]")) {
    target.select();
  }
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// On a field sheet Enter leads to the next box, past its unit, and does not save.
document.querySelector("form[data-guard]")?.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.defaultPrevented || !event.target.matches("input")) return;
  event.preventDefault();
  const all = event.target.form.querySelectorAll("input[id], select[id], textarea");
  const boxes = [...all].filter((box) => box.offsetParent);
  boxes[boxes.indexOf(event.target) + 1]?.focus();
});

const guarded = document.querySelector("form[data-guard]");
if (guarded) {
  guarded.addEventListener("input", () => (guarded.dataset.guard = "changed"));
  guarded.addEventListener("submit", () => (guarded.dataset.guard = ""));
  window.addEventListener("beforeunload", (event) => {
    if (guarded.dataset.guard) event.preventDefault();
  });
}

// A finished job reloads its page. That must not cancel a link being followed.
let leftAt = -Infinity;
window.addEventListener("beforeunload", () => (leftAt = performance.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
  // A download also counts as leaving, so the page is let reload after a while.
  if (performance.now() - leftAt < 10_000) event.preventDefault();
});

document.querySelector("form.editor [aria-invalid=true]")?.focus();
