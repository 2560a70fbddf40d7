"use strict";

// Puts a picked item's factors in their boxes at once, so that guidance has them with no network.
// The server checks them against the run's date when the sheet is saved.
{
  const form = document.querySelector("form.editor");
  const { values, kits } = JSON.parse(document.getElementById("register").textContent);
  const box = (name) => form.elements.namedItem(name);

  const fill = (picker) => {
    const items = values[picker.name];
    if (!picker.value) return;
    for (const name of new Set(Object.values(items).flatMap(Object.keys))) {
      const text = items[picker.value]?.[name] ?? "";
      const [number, unit] = text.split(" ");
      const units = box(`${name}.unit`);
      const listed = [...(units?.options ?? [])].some((option) => option.value === unit);
      if (listed) units.value = unit;
      if (box(name)) box(name).value = listed ? number : text;
    }
  };

  const takeKit = (name) => {
    for (const [picker, code] of Object.entries(kits[name] ?? {})) {
      // A kit does not replace the nozzle that the plan or the crew chose.
      const chosen = picker === "register.nozzle" && box("nozzle_diameter").value;
      if (chosen || box(picker).value === code) continue;
      box(picker).value = code;
      fill(box(picker));
    }
  };

  // In the capturing phase, so that the draft and the guidance see the boxes filled.
  form.addEventListener(
    "input",
    ({ target }) => {
      if (target.name === "register.kit") takeKit(target.value);
      else if (target.name in values) fill(target);
    },
    true,
  );
}
