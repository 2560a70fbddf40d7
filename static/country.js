"use strict";

// Lists a country's time zones first. On a new firm's form, the browser's zone suggests both.
{
  const { country, timezone } = document.querySelector("form.editor").elements;
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zonesOf = (option) => (option.dataset.zones ?? "").split(" ").filter(Boolean);
  const shortList = document.createElement("optgroup");
  const others = Object.assign(document.createElement("optgroup"), { label: "All time zones" });
  const suggesting = "suggest" in document.currentScript.dataset;
  let chosen = timezone.value;

  const listZones = () => {
    const zones = zonesOf(country.selectedOptions[0]);
    shortList.label = country.selectedOptions[0].text;
    shortList.replaceChildren(...zones.map((zone) => new Option(zone.replaceAll("_", " "), zone)));
    shortList.hidden = !zones.length;
    const local = country.value && (zones.includes(here) || !zones.length) ? here : "";
    timezone.value = chosen || (zones.length === 1 ? zones[0] : local);
    if (timezone.selectedIndex < 0) timezone.value = "";
  };

  others.append(...[...timezone.options].filter((option) => option.value));
  timezone.append(shortList, others);
  if (suggesting && !country.value) {
    country.value = [...country.options].find((each) => zonesOf(each).includes(here))?.value ?? "";
  }
  listZones();
  country.addEventListener("change", listZones);
  timezone.addEventListener("change", () => (chosen = timezone.value));
}
