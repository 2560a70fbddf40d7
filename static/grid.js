"use strict";

// Spreadsheet keys for the tables of a generated form.
class Grid {
  constructor(fieldset) {
    this.body = fieldset.querySelector("tbody");
    fieldset.querySelector("[data-add-row]").addEventListener("click", () => {
      this.focus(this.rows().length, 0);
    });
    this.body.addEventListener("keydown", (event) => this.onKey(event));
    this.body.addEventListener("paste", (event) => this.onPaste(event));
  }

  rows() {
    return [...this.body.querySelectorAll("tr:not(.notes)")];
  }

  position(box) {
    return [this.rows().indexOf(box.closest("tr")), box.closest("td").cellIndex];
  }

  box(row, column) {
    while (this.rows().length <= row) this.addRow();
    return this.rows()[row].cells[column].querySelector("input, select");
  }

  focus(row, column) {
    const box = this.box(row, column);
    Grid.reveal(box);
    box.select?.();
  }

  // A view that hides rows must show this one before it can take the focus.
  static reveal(box) {
    box.dispatchEvent(new Event("reveal", { bubbles: true }));
    box.focus();
  }

  addRow() {
    const rows = this.rows();
    const row = rows.at(-1).cloneNode(true);
    for (const box of row.querySelectorAll("input, select")) {
      box.name = box.name.replace(/\.\d+\./, `.${rows.length}.`);
      box.classList.remove("unsaved");
      if (box.matches(".unit")) continue;
      box.id = box.name;
      box.value = "";
      box.ariaLabel = box.ariaLabel.replace(/\d+$/, rows.length + 1);
      box.classList.remove("unusual");
      box.removeAttribute("aria-invalid");
      box.removeAttribute("aria-describedby");
    }
    this.body.append(row);
  }

  onKey(event) {
    const [row, column] = this.position(event.target);
    const typing = event.target.matches("input");
    if (event.key === "Enter") {
      const width = this.rows()[row].cells.length;
      const next = Math.max(0, row * width + column + (event.shiftKey ? -1 : 1));
      this.focus(Math.floor(next / width), next % width);
    } else if (typing && event.key === "ArrowDown") {
      this.focus(row + 1, column);
    } else if (typing && event.key === "ArrowUp") {
      this.focus(Math.max(0, row - 1), column);
    } else if (typing && event.key === "d" && (event.ctrlKey || event.metaKey)) {
      this.fillDown(row, column);
    } else {
      return;
    }
    event.preventDefault();
  }

  // Fills only rows that are in use, and never overwrites a reading.
  fillDown(from, column) {
    for (let row = from + 1; row < this.rows().length; row++) {
      if (this.box(row, 0).value) this.box(row, column).value ||= this.box(from, column).value;
    }
    this.changed();
  }

  onPaste(event) {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = this.position(event.target);
    const block = text.split(/\r?\n/).map((line) => line.split("\t"));
    const room = this.rows()[top].cells.length - left;
    if (block.some((values) => values.slice(room).some((value) => value.trim()))) {
      window.alert(`Nothing was pasted: only ${room} columns fit from this cell.`);
      return;
    }
    block.forEach((values, down) => {
      values.slice(0, room).forEach((value, across) => {
        const box = this.box(top + down, left + across);
        const option = [...(box.options ?? [])].find((each) => each.text === value.trim());
        box.value = option?.value ?? value.trim();
      });
    });
    this.changed();
  }

  changed() {
    this.body.dispatchEvent(new Event("input", { bubbles: true }));
  }
}

const grids = new Map(
  [...document.querySelectorAll("[data-grid]")].map((each) => [each.dataset.grid, new Grid(each)]),
);
