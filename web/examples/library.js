// The build puts dist/c1219.js beside this file.
import { C1219Error, readMeter } from "./c1219.js";

const [caption, body, status, input] = ["caption", "tbody", "pre", "input"].map((tag) => document.querySelector(tag));
const amount = (value, unit) => value === null ? "–" : `${value} ${unit || "(unit unknown)"}`;

function show(bytes) {
  body.replaceChildren();
  caption.textContent = "";
  try {
    const meter = readMeter(bytes);
    for (const day of meter.usage({ by: "day" }).filter(({ channel }) => channel === 1)) {
      const row = body.insertRow();
      // A meter's text goes in as text, never as markup.
      for (const text of [day.period, amount(day.total, day.unit), amount(day.peak, day.peakUnit), day.missing]) {
        row.insertCell().textContent = text;
      }
    }
    caption.textContent = meter.id;
    status.textContent = meter.warnings.map((text) => `warning: ${text}`).join("\n");
  } catch (error) {
    if (!(error instanceof C1219Error)) throw error;
    status.textContent = `error: ${error.message}`;
  }
  status.hidden = !status.textContent;
}

input.addEventListener("change", async () => input.files[0] && show(await input.files[0].arrayBuffer()));
show(await (await fetch("meter.json")).arrayBuffer());
