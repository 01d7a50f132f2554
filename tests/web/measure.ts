// Times the inspector on a synthetic year: `deno task build && deno run -A tests/web/measure.ts`.
import { fileOf, showTable, tab } from "./actions.ts";
import { host, launch } from "./browser.ts";
import { SAMPLE, yearDump } from "./meters.ts";

const ROUNDS = 5;
const times = new Map();

await using site = host();
await using browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 1100 } });
page.on("dialog", (dialog) => dialog.accept());

/** From the next event of a type until the frame after `selector` first matches. */
async function time(name, type, action, selector = "main") {
  await page.evaluate(([type, selector]) => {
    globalThis.taken = new Promise((resolve) =>
      addEventListener(type, async () => {
        const start = performance.now();
        do await new Promise(requestAnimationFrame); while (!document.querySelector(selector));
        setTimeout(() => resolve(performance.now() - start));
      }, { once: true, capture: true })
    );
  }, [type, selector]);
  await action();
  times.set(name, [...times.get(name) ?? [], await page.evaluate("taken")]);
  await page.waitForTimeout(400);
}

const year = fileOf(yearDump());
const fleet = fileOf(`${JSON.stringify(SAMPLE)}\n`.repeat(3000));
for (let round = 0; round < ROUNDS; round++) {
  await page.goto(site.url);
  await time("open the year", "change", () => page.setInputFiles("#files", year), ".u-over");
  await page.waitForSelector(".title .badge");
  await time("point at an interval", "mousemove", () => page.locator(".u-over").first().hover());
  await time("zoom to half of it", "click", () => page.getByRole("button", { name: "Zoom in" }).click());
  await tab(page, "Tables");
  await time("show ST64", "change", () => showTable(page, 64));
  await page.getByLabel("Go to offset").fill("1000000");
  await time("go to a byte", "keydown", () => page.keyboard.press("Enter"));
  await page.fill("#value", "7");
  await time("change a field", "click", () => page.click("#change"));
  await tab(page, "Export");
  await time("export the CSV", "click", () => page.getByRole("button", { name: "Download" }).click(), ".notice.good");
  await page.goto(site.url);
  await time("open 3,000 meters", "change", () => page.setInputFiles("#files", fleet), ".u-over");
}
for (const [name, all] of times) {
  console.log(`${name.padEnd(24)}${all.sort((a, b) => a - b)[ROUNDS >> 1].toFixed(0).padStart(6)} ms`);
}
