"use strict";

// Spreadsheet keys for a table of containers, whose rows are fixed and may lack some boxes.
(() => {
  const FIGURE = /^(<\s*)?[-−+]?[\d.,]+\s*(mg|g|[uµμ]g|ml)?$/i;
  const inGrid = (box) => box.matches?.("[data-samples] tbody td input");
  const boxIn = (row, column) => row.cells[column]?.querySelector("input, select");

  // A whole catch is an alternative to the rows above it, so a column runs through one or the other.
  function rowsLike(box) {
    const own = box.closest("tr");
    const column = box.closest("td").cellIndex;
    return [...box.closest("table").querySelectorAll("tbody tr:not(.notes)")].filter(
      (row) => row.className === own.className && boxIn(row, column),
    );
  }

  document.addEventListener(
    "keydown",
    (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
      const box = event.target;
      if (!step || !inGrid(box) || (box.list && event.key !== "Enter")) return;
      event.preventDefault();
      const rows = rowsLike(box);
      const next = rows[rows.indexOf(box.closest("tr")) + step];
      if (next) boxIn(next, box.closest("td").cellIndex).select?.();
      if (next) boxIn(next, box.closest("td").cellIndex).focus();
    },
    true,
  );

  document.addEventListener("paste", (event) => {
    const box = event.target;
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!inGrid(box) || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const block = text.split(/\r?\n/).map((line) => line.split("\t").map((each) => each.trim()));
    const reader = document.getElementById("pasted");
    if (reader && box.matches(".number") && block.flat().some((each) => each && !FIGURE.test(each))) {
      reader.value = text;
      reader.dispatchEvent(new Event("input", { bubbles: true }));
      return;
    }
    const column = box.closest("td").cellIndex;
    const alike = rowsLike(box);
    const rows = alike.slice(alike.indexOf(box.closest("tr")));
    const places = block.flatMap((values, down) =>
      values.map((value, across) => [rows[down] && boxIn(rows[down], column + across), value]),
    );
    if (places.some(([place, value]) => value && !place?.matches("input"))) {
      window.alert("Nothing was pasted: some of these values would have no box to go in.");
      return;
    }
    for (const [place, value] of places) if (place?.matches("input")) place.value = value;
    box.dispatchEvent(new Event("input", { bubbles: true }));
  });
})();
