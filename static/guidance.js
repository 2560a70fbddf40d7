"use strict";

// The methods time a point to the quarter minute.
const DWELL_STEP_S = 15;

function clockText(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

// Counts from a stored moment, so that neither a reload nor a sleeping screen stops it.
class PointTimer {
  constructor(key, currentPoint) {
    this.key = key;
    this.button = document.getElementById("timer-button");
    this.button.addEventListener("click", () => {
      tablet.write(key, tablet.read(key) ? null : { ...currentPoint(), started: Date.now() });
      this.show();
    });
    setInterval(() => this.show(), 250);
    this.show();
  }

  show() {
    const timing = tablet.read(this.key);
    const elapsed = timing ? Math.floor((Date.now() - timing.started) / 1000) : 0;
    const over = Boolean(timing?.dwell) && elapsed >= timing.dwell;
    const face = document.getElementById("timer");
    face.textContent = clockText(elapsed);
    face.classList.toggle("outside", over);
    let label = timing ? `Timing ${timing.name}` : "Point timer";
    if (timing?.dwell) label = over ? `Time is up at ${timing.name}` : `${label}, of ${clockText(timing.dwell)}`;
    document.getElementById("timer-label").textContent = label;
    this.button.textContent = timing ? "Stop" : "Start";
  }
}

// Shows the figures of the point being typed, and of the run so far.
class Guidance {
  constructor(form, data, test) {
    this.form = form;
    this.data = data;
    this.boxes = new Boxes(form);
    this.assumptions = [...document.querySelectorAll("#assumed input")];
    this.keepAssumptions(`assumed.${test}`);
    form.addEventListener("input", () => this.show());
    form.addEventListener("rewritten", () => this.show());
    form.addEventListener("focusin", ({ target }) => {
      const [, row] = target.name?.match(/^points\.(\d+)\./) ?? [];
      if (row) this.row = Number(row);
      this.show();
    });
    form.addEventListener("point-shown", ({ detail }) => {
      this.row = detail;
      this.show();
    });
    document.getElementById("guidance").hidden = false;
    this.show();
    new PointTimer(`timer.${test}`, () => this.current);
  }

  keepAssumptions(key) {
    for (const box of this.assumptions) {
      const { text = box.value, unit = box.dataset.unit } = tablet.read(key)?.[box.id] ?? {};
      box.value = text && unit !== box.dataset.unit && /\d$/.test(text) ? `${text} ${unit}` : text;
      box.addEventListener("input", () => {
        tablet.write(key, { ...tablet.read(key), [box.id]: { text: box.value, unit: box.dataset.unit } });
        this.show();
      });
    }
  }

  texts() {
    const texts = this.boxes.read();
    for (const box of this.assumptions) {
      texts[box.id] = box.value;
      texts[`${box.id}.unit`] = box.dataset.unit;
    }
    return texts;
  }

  show() {
    const texts = this.texts();
    const formulas = new Formulas(this.data, texts);
    const { points } = formulas;
    const readAtStart = texts.meter_read_at === "start";
    const read = points.findLastIndex((row) => texts[`points.${row}.meter_reading`]?.trim());
    const closed = texts.meter_end?.trim() && read >= points.length - (readAtStart ? 1 : 2) && read >= 0;
    const done = closed ? points.length - 1 : Math.max(-1, readAtStart ? read - 1 : read);
    const point = this.row === undefined ? Math.min(done + 1, points.length - 1) : points.indexOf(this.row);
    const nameOf = (place) => texts[`points.${points[place]}.id`] || "—";
    const warnings = [];
    const needs = new Set();
    this.current = { name: nameOf(point) };

    for (const figure of this.data.figures) {
      // A reading at a point's start ends the point before, which is then the one to judge.
      const looksBack = figure.metered && readAtStart && point > done;
      const own = looksBack ? done : point;
      const at = figure.running ? this.lastComplete(formulas, figure, done) : own;
      const place = document.querySelector(`[data-place-of=${figure.key}]`);
      if (place) place.textContent = looksBack && at >= 0 ? `, ${nameOf(at)}` : "";
      const { value, faults } = at < 0 ? { value: null, faults: [] } : formulas.result(figure.key, at);
      const side = Guidance.sideOf(figure, value);
      const output = document.querySelector(`[data-figure=${figure.key}]`);
      output.textContent = Number.isFinite(value) ? Guidance.format(figure, value) : "—";
      output.dataset.si = Number.isFinite(value) ? value : "";
      output.classList.toggle("outside", side !== null);
      if (figure.key === "dwell" && value) this.current.dwell = Guidance.dwell(value);
      if (side !== null) warnings.push(Guidance.warning(figure, side, nameOf(at), points.length - at - 1));
      for (const fault of faults) needs.add(fault);
    }
    document.getElementById("guided-point").textContent = this.current.name;
    document.getElementById("guidance-needs").textContent = needs.size ? `Needs: ${[...needs].join(", ")}.` : "";
    const list = document.getElementById("guidance-warnings");
    if (list.textContent === warnings.join("")) return;
    list.replaceChildren(...warnings.map((textContent) => Object.assign(document.createElement("p"), { textContent })));
  }

  // The newest point may be half typed. A gap further up is not passed over.
  lastComplete(formulas, figure, done) {
    return done > 0 && formulas.result(figure.key, done).value === null ? done - 1 : done;
  }

  // 0 below the figure's range, 1 above it, and null within.
  static sideOf({ band }, value) {
    if (!band || !Number.isFinite(value)) return null;
    if (value < band[0]) return 0;
    return value > band[1] ? 1 : null;
  }

  static dwell(seconds) {
    return Math.max(1, Math.round(seconds / DWELL_STEP_S)) * DWELL_STEP_S;
  }

  static format(figure, value) {
    if (figure.key === "dwell") return clockText(Guidance.dwell(value));
    const shown = value / figure.scale;
    return shown.toFixed(shown < 20 ? 2 : 1);
  }

  static warning(figure, side, name, pointsLeft) {
    const limit = `${Number((figure.band[side] / figure.scale).toPrecision(4))} ${figure.unit}`;
    const where = `${figure.running ? "after" : "at"} ${name}`;
    const left = figure.running && pointsLeft ? `, with ${pointsLeft} more to sample` : "";
    return `${figure.label} is ${side ? "above" : "below"} ${limit} ${where}${left}. ${figure.remedies[side]}`;
  }
}

if (tablet.owned) {
  const [data, page] = ["guidance-data", "tablet"].map((id) => JSON.parse(document.getElementById(id).textContent));
  new Guidance(document.querySelector("form.editor"), data, page.test);
}
