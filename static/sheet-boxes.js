"use strict";

// The boxes of a field sheet: their text, and the marks and messages beside them.
class Boxes {
  constructor(form) {
    this.form = form;
  }

  all() {
    return [...this.form.querySelectorAll("input:not([type=hidden]), select, textarea")];
  }

  read() {
    return Object.fromEntries(this.all().map((box) => [box.name, box.value]));
  }

  // Adds rows to a table until it has this box.
  find(name) {
    const [, table, row] = name.match(/^(.+)\.(\d+)\./) ?? [];
    if (!this.form.elements.namedItem(name)) grids.get(table)?.box(Number(row), 0);
    return this.form.elements.namedItem(name);
  }

  replace(texts) {
    for (const box of this.all()) {
      if (!(box.name in texts) && !box.matches(".unit")) box.value = "";
    }
    for (const [name, text] of Object.entries(texts)) {
      const box = this.find(name);
      if (!box || box.value === text) continue;
      if (box.options && ![...box.options].some((option) => option.value === text)) {
        box.add(new Option(text, text));
      }
      box.value = text;
    }
    this.form.dispatchEvent(new Event("rewritten"));
  }

  markUnsaved(names) {
    for (const box of this.all()) box.classList.toggle("unsaved", names.has(box.name));
  }

  clearNotes() {
    for (const note of this.form.querySelectorAll("tr.notes, [id$='.note'], .notice")) note.remove();
    for (const box of this.all()) {
      box.classList.remove("unusual");
      box.removeAttribute("aria-invalid");
      box.removeAttribute("aria-describedby");
    }
  }

  notice(text) {
    const notice = document.createElement("p");
    this.form.prepend(Object.assign(notice, { className: "notice warning", textContent: text }));
  }

  // `tone` is "error" or "warning", and `actions` maps each button's label to its function.
  note(name, tone, text, actions = {}) {
    const box = this.find(name);
    if (!box) return this.notice(`${name}: ${text}`);
    const row = box.closest("tr");
    const note = Object.assign(document.createElement("div"), { className: tone, id: `${name}.note` });
    note.append(row ? `↑ ${box.ariaLabel}: ${text}` : text);
    for (const [textContent, onclick] of Object.entries(actions)) {
      const button = { type: "button", className: "small", textContent, onclick };
      note.append(Object.assign(document.createElement("button"), button));
    }
    (row ? this.notesBelow(row) : box.closest(".field")).append(note);
    box.setAttribute("aria-describedby", note.id);
    if (tone === "error") box.setAttribute("aria-invalid", "true");
    else box.classList.add("unusual");
  }

  notesBelow(row) {
    if (!row.nextElementSibling?.matches(".notes")) {
      const notes = Object.assign(document.createElement("tr"), { className: "notes" });
      notes.insertCell().colSpan = row.cells.length;
      row.after(notes);
    }
    return row.nextElementSibling.cells[0];
  }
}
