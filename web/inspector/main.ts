// The inspector's entry: the ways in which a dump arrives.
import { attempt, C1219Error } from "../../api/errors.ts";
import { sourceOf } from "../../api/input/source.ts";
import { h } from "../dom.ts";
import { App } from "./app.ts";
import { chosen, dropped, type Picked, sortOut } from "./files.ts";
import { settingsUnder } from "./fleet.ts";
import { errorText, field, form, openDialog } from "./parts.ts";

const app = new App(document.querySelector("main")!, document.querySelector(".welcome")!);
const pickers = ["files", "folder"].map((id) => document.getElementById(id) as HTMLInputElement);

async function openFiles(picked: Picked[] | Promise<Picked[]>): Promise<void> {
  try {
    const { inputs, definitions } = await sortOut(await picked);
    if (!inputs.length && !definitions.length) return app.fail("There are no files in it.");
    const kept = app.options.definitions.filter(({ name }) => !definitions.some((file) => file.name === name));
    const options = { ...app.options, definitions: [...kept, ...definitions] };
    const isSound = !(attempt(() => settingsUnder(options)) instanceof C1219Error);
    if (inputs.length && !await app.open(inputs, isSound ? options : app.options)) return;
    if (!isSound) app.openSettings(options);
    else if (!inputs.length) app.setOptions(options);
  } catch (error) {
    app.fail(errorText(error));
  }
}

function openText(text: string, name = "pasted text"): void {
  if (text.trim()) app.open([sourceOf(name, text)]);
}

function askForText(): void {
  const area = h("textarea", { rows: 10, wrap: "off", spellcheck: "false", required: true, autofocus: true });
  openDialog("Paste a dump", (close) => [
    form(
      "stack",
      () => (close(), openText(area.value)),
      field("Text", area, "JSON, NDJSON, CSV, a hex listing or a C12.18 log. The form is recognised from the content."),
      h("div.actions", {}, h("button.primary", {}, "Read")),
    ),
  ]);
}

const ACTIONS: Record<string, () => unknown> = {
  files: () => pickers[0].click(),
  folder: () => pickers[1].click(),
  paste: askForText,
  settings: () => app.openSettings(),
  sample: () =>
    import("./sample.ts").then(
      ({ SAMPLE }) => openText(SAMPLE, "synthetic sample"),
      (error) => app.fail(errorText(error)),
    ),
};

for (const control of document.querySelectorAll<HTMLElement>("[data-action]")) {
  control.addEventListener("click", ACTIONS[control.dataset.action!]);
}
for (const picker of pickers) {
  picker.addEventListener("change", () => {
    if (picker.files!.length) openFiles(chosen(picker.files!));
    picker.value = "";
  });
}

const isTyping = ({ target }: Event): boolean =>
  target instanceof Element && !!target.closest("input, textarea, dialog");

document.addEventListener("paste", (event) => {
  const data = event.clipboardData;
  if (!data || isTyping(event)) return;
  if (data.files.length) openFiles(chosen(data.files));
  else openText(data.getData("text/plain"));
});
document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dropping");
});
document.addEventListener("dragleave", (event) => event.relatedTarget || document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.querySelector("dialog")?.close();
  openFiles(dropped(event.dataTransfer));
});
addEventListener("beforeunload", (event) => app.hasUnsavedEdits && event.preventDefault());
