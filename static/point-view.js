"use strict";

// Shows the table of points whole, or one row at a time. The boxes are the same in both.
class PointView {
  static CHOICE = "fluebook.point-view";
  static PHONE = "(max-width: 600px)";

  constructor(fieldset) {
    this.fieldset = fieldset;
    this.grid = grids.get("points");
    this.form = fieldset.form;
    this.guidance = document.getElementById("guidance");
    this.guidanceHome = document.createComment("");
    this.guidance?.before(this.guidanceHome);
    this.switch = document.getElementById("point-switch");
    this.picker = document.getElementById("point-picker");
    this.steps = document.getElementById("point-steps");
    fieldset.querySelector("legend").after(this.switch, this.picker);
    fieldset.append(this.steps);
    this.switch.hidden = false;

    const started = this.grid.rows().findLastIndex((row) => PointView.hasReadings(row));
    this.row = Math.max(0, started);
    this.listen();
    const chosen = localStorage.getItem(PointView.CHOICE);
    this.use(chosen ? chosen === "one" : matchMedia(PointView.PHONE).matches);
    if (this.single && started >= 0) {
      history.scrollRestoration = "manual";
      window.addEventListener("load", () => requestAnimationFrame(() => this.scrollToPoint()));
    }
  }

  // A planned point has only its name and time, and perhaps a nozzle.
  static hasReadings(row) {
    const boxes = [...row.querySelectorAll("input")];
    return boxes.some((box) => box.value && !/\.(id|duration|nozzle_diameter)$/.test(box.name));
  }

  static nameOf(row) {
    return row.querySelector("input").value.trim();
  }

  listen() {
    this.switch.addEventListener("click", ({ target }) => {
      if (!target.dataset.view) return;
      this.use(target.dataset.view === "one");
      this.scrollToPoint();
      localStorage.setItem(PointView.CHOICE, target.dataset.view);
    });
    this.fieldset.addEventListener("click", ({ target }) => {
      const { step, row, focus } = target.dataset;
      if (focus) return document.getElementById(focus).focus();
      if (!step && !row) return;
      this.show(row ? Number(row) : this.row + Number(step));
      this.scrollToPoint();
    });
    const sign = document.getElementById("point-sign");
    // The box keeps the focus, so that the keypad stays open.
    sign.addEventListener("mousedown", (event) => event.preventDefault());
    sign.addEventListener("click", () => this.changeSign());
    for (const type of ["reveal", "focusin"]) {
      this.grid.body.addEventListener(type, ({ target }) => {
        if (!target.matches("input, select")) return;
        this.box = target;
        const [row] = this.grid.position(target);
        if (row !== this.row) this.show(row);
      });
    }
    for (const type of ["input", "rewritten"]) this.form.addEventListener(type, () => this.draw());
    const observer = new MutationObserver(() => this.draw());
    observer.observe(this.grid.body, { childList: true });
  }

  use(single) {
    this.single = single;
    this.fieldset.classList.toggle("one-point", single);
    this.picker.hidden = this.steps.hidden = !single;
    for (const button of this.switch.children) {
      button.setAttribute("aria-pressed", (button.dataset.view === "one") === single);
    }
    if (this.guidance) (single ? this.picker : this.guidanceHome).after(this.guidance);
    for (const box of this.grid.body.querySelectorAll("input.number")) {
      if (single) box.inputMode = "decimal";
      else box.removeAttribute("inputmode");
    }
    if (single) this.show(this.row);
  }

  show(row) {
    this.row = Math.max(0, row);
    this.grid.box(this.row, 0);
    this.draw();
    this.form.dispatchEvent(new CustomEvent("point-shown", { detail: this.row }));
  }

  scrollToPoint() {
    const top = (this.single ? this.picker : this.fieldset).getBoundingClientRect().top;
    const covered = this.single ? 0 : (this.guidance?.offsetHeight ?? 0);
    window.scrollBy(0, top - covered - 8);
  }

  draw() {
    if (!this.single) return;
    const rows = this.grid.rows();
    const current = rows[this.row];
    for (const row of this.grid.body.rows) {
      row.classList.toggle("current", (row.matches(".notes") ? row.previousElementSibling : row) === current);
    }
    const [headings, units] = this.fieldset.querySelector("thead").rows;
    for (const cell of current.cells) {
      cell.dataset.label = headings.cells[cell.cellIndex].textContent;
      cell.dataset.unit = units.cells[cell.cellIndex].querySelector("select")?.selectedOptions[0]?.text ?? "";
    }
    const named = rows.findLastIndex((row) => PointView.nameOf(row)) + 1;
    const place = `${this.row + 1} of ${Math.max(named, this.row + 1)}`;
    PointView.write("point-place", `${PointView.nameOf(current) || "New point"} · ${place}`);
    for (const button of this.fieldset.querySelectorAll("[data-step='-1']")) button.disabled = !this.row;
    const readAtStart = this.form.elements.meter_read_at?.value === "start";
    document.getElementById("point-last").hidden = !(readAtStart && this.row + 1 === named);
    this.listFlagged(rows);
  }

  // Writes only a change, since a screen reader announces each one.
  static write(id, text) {
    const element = document.getElementById(id);
    if (element.textContent !== text) element.textContent = text;
  }

  // A message beside a point that is out of sight would otherwise go unseen.
  listFlagged(rows) {
    const flagged = rows.filter((row, index) => index !== this.row && row.nextElementSibling?.matches(".notes"));
    const list = document.getElementById("point-flagged");
    const buttons = flagged.map((row) => {
      const index = rows.indexOf(row);
      const textContent = PointView.nameOf(row) || `Row ${index + 1}`;
      const button = Object.assign(document.createElement("button"), { type: "button", textContent });
      button.dataset.row = index;
      return button;
    });
    list.hidden = !buttons.length;
    list.lastElementChild.replaceChildren(...buttons);
  }

  // Some numeric keypads have no minus sign.
  changeSign() {
    const { box } = this;
    if (!box?.matches("tr.current .number")) return;
    box.value = /^[-−]/.test(box.value) ? box.value.slice(1) : `-${box.value}`;
    box.focus();
    this.grid.changed();
  }
}

for (const points of document.querySelectorAll("[data-grid=points]")) new PointView(points);
