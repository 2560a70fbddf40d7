"use strict";

const bench = document.getElementById("bench");
const [item, mass] = ["item", "mass"].map((name) => bench.elements.namedItem(name));
const panel = document.getElementById("serial");
let askForWeight = () => {};

// A scanner ends an ID with Enter, which should lead on to the mass.
item.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  mass.focus();
  askForWeight();
});

const WEIGHT_REQUESTS = { "mt-sics": "S\r\n", sbi: "\x1bP\r\n", and: "S\r\n", ohaus: "SP\r\n" };
const PARITIES = { N: "none", E: "even", O: "odd" };

function say(text) {
  panel.querySelector("output").textContent = text;
}

// A line only fills the box. The analyst records it, as the last item may still be on the pan.
let newest = null;
let filledWith = null;
async function take(line) {
  newest = line;
  if (mass.value === filledWith) mass.value = "";
  const response = await fetch(`${panel.dataset.reader}?${new URLSearchParams({ line })}`);
  const reading = await response.json();
  if (line !== newest) return;
  say(reading.error ?? `Stable at ${reading.mass}.`);
  if (reading.mass && !mass.value) mass.value = filledWith = line;
}

async function listen(port) {
  const { protocol, baud, framing } = panel.dataset;
  await port.open({ baudRate: +baud, dataBits: +framing[0], parity: PARITIES[framing[1]] });
  say("Connected.");
  panel.querySelector("button").hidden = true;
  const writer = port.writable.getWriter();
  askForWeight = () => writer.write(new TextEncoder().encode(WEIGHT_REQUESTS[protocol]));
  const reader = port.readable.pipeThrough(new TextDecoderStream("latin1")).getReader();
  let pending = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const lines = (pending + part.value).split(/[\r\n]+/);
    pending = lines.pop().slice(-200);
    const line = lines.filter((each) => each.trim()).at(-1);
    // A streaming balance repeats itself; its line is read again only if the box was emptied.
    if (line && (line !== newest || !mass.value)) take(line).catch(() => say("The server did not answer."));
  }
  throw new Error("it closed");
}

function lost(error) {
  askForWeight = () => {};
  panel.querySelector("button").hidden = false;
  say(`The port is not connected: ${error.message}`);
}

if (panel && !navigator.serial) {
  panel.querySelector("button").hidden = true;
  say("Reading a serial port needs Chrome or Edge, on HTTPS or localhost.");
} else if (panel) {
  // The port is remembered by its place in the list, so that it reopens after each weighing.
  const remembered = `serial port of balance ${panel.dataset.balance}`;
  panel.querySelector("button").addEventListener("click", async () => {
    try {
      const port = await navigator.serial.requestPort();
      localStorage.setItem(remembered, (await navigator.serial.getPorts()).indexOf(port));
      item.focus();
      await listen(port);
    } catch (error) {
      lost(error);
    }
  });
  navigator.serial.getPorts().then((ports) => {
    const port = ports[localStorage.getItem(remembered)];
    if (port) listen(port).catch(lost);
  });
}
