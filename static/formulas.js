"use strict";

// Evaluates the trees of methods/guidance/formulas.py. It knows arithmetic, and no physics.
// A value is null for want of a reading, and NaN where one is mistyped or has no answer.
class Formulas {
  static sum = (...values) => values.reduce((total, value) => total + value, 0);
  static ARITHMETIC = {
    "+": (a, b) => a + b,
    "-": (a, b) => a - b,
    "*": (a, b) => a * b,
    "/": (a, b) => a / b,
    "^": Math.pow,
    abs: Math.abs,
    sqrt: Math.sqrt,
    exp: Math.exp,
    ln: Math.log,
    log10: Math.log10,
    min: Math.min,
    max: Math.max,
    sum: Formulas.sum,
    mean: (...values) => Formulas.sum(...values) / values.length,
  };

  // `texts` are the boxes by name, with their units under `NAME.unit`.
  constructor({ formulas, boxes }, texts) {
    Object.assign(this, { formulas, boxes, texts, known: new Map() });
    this.points = this.rowsOf("points");
  }

  typedUnder(prefix) {
    const typed = (name) => name.startsWith(`${prefix}.`) && !name.endsWith(".unit") && this.texts[name].trim();
    return Object.keys(this.texts).filter(typed);
  }

  rowsOf(table) {
    return [...new Set(this.typedUnder(table).map((name) => Number(name.split(".")[1])))];
  }

  // The value of a formula at one point, and the empty boxes that leave it without a value.
  result(name, point) {
    if (!this.known.has(`${name} ${point}`)) {
      const at = { point, rows: {}, faults: new Set() };
      const value = this.evaluate(this.formulas[name], at);
      this.known.set(`${name} ${point}`, { value, faults: Number.isFinite(value) ? [] : [...at.faults] });
    }
    return this.known.get(`${name} ${point}`);
  }

  evaluate(tree, at) {
    if (!Array.isArray(tree)) return tree;
    const [name, ...operands] = tree;
    if (!(name in Formulas.ARITHMETIC)) return this[name](at, ...operands);
    return Formulas.apply(name, operands.map((operand) => this.evaluate(operand, at)));
  }

  static apply(name, values) {
    if (values.some(Number.isNaN)) return NaN;
    if (values.includes(null)) return null;
    const value = Formulas.ARITHMETIC[name](...values);
    return Number.isFinite(value) ? value : NaN;
  }

  formula(at, name) {
    const { value, faults } = this.result(name, at.point);
    for (const fault of faults) at.faults.add(fault);
    return value;
  }

  reading(at, path) {
    const box = this.boxes[path];
    if (!box) return null;
    const [table, column] = path.split(".");
    const row = table === "points" ? this.points[at.point] : at.rows[table];
    const text = this.texts[row === undefined ? path : `${table}.${row}.${column}`]?.trim();
    const value = text ? Formulas.parse(text, this.texts[`${path}.unit`] ?? "", box) : null;
    if (!Number.isFinite(value)) at.faults.add(text ? `${box.label} (cannot use “${text}”)` : box.label);
    return value;
  }

  // Accepts only what the server does: a decimal comma only where it cannot mark thousands.
  static parse(text, chosenUnit, { units, possible: [low, high] }) {
    const pattern = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(.*)$/;
    const [, digits, unit] = text.replace("−", "-").match(pattern) ?? [];
    if (!digits || /^[-+]?[1-9]\d{0,2},\d{3}$/.test(digits)) return NaN;
    if (!Object.hasOwn(units, unit || chosenUnit)) return NaN;
    const [scale, offset] = units[unit || chosenUnit];
    const value = Number(digits.replace(",", ".")) * scale + offset;
    return value < (low ?? -Infinity) || value > (high ?? Infinity) ? NaN : value;
  }

  either(at, ...choices) {
    for (const [index, choice] of choices.entries()) {
      const faults = new Set();
      const value = this.evaluate(choice, { ...at, faults });
      if (value === null && index < choices.length - 1) continue;
      for (const fault of faults) at.faults.add(fault);
      return value;
    }
  }

  if_above(at, value, limit, then, otherwise) {
    const excess = this.evaluate(["-", value, limit], at);
    return Number.isFinite(excess) ? this.evaluate(excess > 0 ? then : otherwise, at) : excess;
  }

  previous(at, tree, atFirst) {
    return at.point ? this.evaluate(tree, { ...at, point: at.point - 1 }) : this.evaluate(atFirst, at);
  }

  following(at, tree, atLast) {
    if (at.point + 1 === this.points.length) return this.evaluate(atLast, at);
    return this.evaluate(tree, { ...at, point: at.point + 1 });
  }

  in_first_row(at, tree) {
    return this.evaluate(tree, { ...at, point: 0 });
  }

  latest(at, tree) {
    return this.down(at, tree, at.point + 1).findLast((value) => value !== null) ?? null;
  }

  total_so_far(at, tree) {
    return Formulas.apply("sum", this.down(at, tree, at.point + 1));
  }

  mean_of_typed(at, tree) {
    const values = this.down({ ...at, faults: new Set() }, tree, this.points.length).filter(Number.isFinite);
    return values.length ? Formulas.apply("mean", values) : this.evaluate(tree, at);
  }

  total_over(at, table, tree) {
    const values = this.rowsOf(table).map((row) => this.evaluate(tree, { ...at, rows: { [table]: row } }));
    return Formulas.apply("sum", values);
  }

  is_chosen(at, box, option) {
    return Number(this.texts[box] === option);
  }

  is_used(at, group) {
    return this.typedUnder(group).length;
  }

  down(at, tree, count) {
    return Array.from({ length: count }, (_, point) => this.evaluate(tree, { ...at, point }));
  }
}
