// What a user does in the inspector.
import { Buffer } from "node:buffer";

/** The only requests that the inspector may make: its own files, by names that hold nothing of a meter's. */
export const OWN_FILES = /\/(path\/|inspector\/(main|icon|(chunk|sample|arrow|parquet|feed)-[A-Z0-9]{8})\.\w+)$/;

export function fileOf(content, name = "dump.json") {
  const isRaw = typeof content === "string" || content instanceof Uint8Array;
  return { name, mimeType: "application/octet-stream", buffer: Buffer.from(isRaw ? content : JSON.stringify(content)) };
}

/** Loads the page, chooses files, and waits for a meter or an error. */
export async function open(page, url, files, input = "#files") {
  await page.goto(url);
  await page.setInputFiles(input, files);
  await page.waitForSelector(".meter, [role=alert]");
}

export function tab(page, name) {
  return page.getByRole("tab", { name }).click();
}

export async function showTable(page, id) {
  await tab(page, "Tables");
  await page.check(`.choices [value="${id}"]`);
}

export async function setOptions(page, values) {
  await page.click("header [data-action=settings]");
  for (const [name, value] of Object.entries(values)) {
    const control = page.locator(name === "tdl" ? "dialog textarea" : `dialog [name="${name}"]`);
    await (value === true ? control.check() : control.fill(value));
  }
  await page.getByRole("button", { name: "Apply" }).click();
}

/** The bytes of the file that a button saves. */
export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return await Deno.readFile(await file.path());
}

export async function downloadJson(page, name) {
  return JSON.parse(new TextDecoder().decode(await download(page, name)));
}

/** The last table's rows as objects by its headings. */
export function gridRows(page) {
  return page.locator("table").last().evaluate(({ rows: [head, ...rows] }) =>
    rows.map(({ cells }) => Object.fromEntries([...cells].map((c, at) => [head.cells[at].textContent, c.textContent])))
  );
}

export async function press(page, selector, ...keys) {
  await page.locator(selector).focus();
  for (const key of keys) await page.keyboard.press(key);
}

/** The time that the chart points at, and its channels' values. */
export async function reading(page) {
  return [await page.textContent(".chart .readout"), ...await page.locator(".chart .value").allTextContents()];
}
