"use strict";

// Holds the headings below the guidance. CSS alone cannot, in a table that also scrolls sideways.
function keepHeadingsInSight(fieldset) {
  const [table, guidance] = [fieldset.querySelector("table"), document.getElementById("guidance")];
  const place = () => {
    const covered = guidance && getComputedStyle(guidance).position === "sticky" ? guidance.offsetHeight : 0;
    table.tHead.style.top = `${Math.max(0, covered - table.getBoundingClientRect().top)}px`;
    document.documentElement.style.scrollPaddingTop = `${covered + table.tHead.offsetHeight + 36}px`;
  };
  window.addEventListener("scroll", place, { passive: true });
  const observer = new ResizeObserver(place);
  for (const each of [document.body, guidance]) if (each) observer.observe(each);
}

// A column's heading may follow a choice elsewhere on the sheet.
function followChoices(form) {
  for (const heading of form.querySelectorAll("th[data-follows]")) {
    const texts = JSON.parse(heading.dataset.headings);
    const write = () => (heading.textContent = texts[form.elements[heading.dataset.follows]?.value ?? ""]);
    for (const type of ["input", "rewritten"]) form.addEventListener(type, write);
    write();
  }
}

for (const points of document.querySelectorAll("[data-grid=points]")) {
  followChoices(points.form);
  keepHeadingsInSight(points);
}
