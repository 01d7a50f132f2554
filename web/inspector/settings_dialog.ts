// The controls for what a dump may not say about its meter.
import { SHARED_OPTIONS } from "../../api/commands/declarations/shared.ts";
import type { C1219Error } from "../../api/errors.ts";
import type { DefinitionFile } from "../../api/schema/ast.ts";
import { button, fill, h } from "../dom.ts";
import { definitionOf } from "./files.ts";
import { type Options, settingsUnder } from "./fleet.ts";
import { errorText, field, form, givenIn, notice, openDialog, select, textInput, tick } from "./parts.ts";

const TYPED = "definitions";
/** By the CLI's name: the label, the hint, and an example for those that are typed. */
const CONTROLS: Record<string, [string, string, string?]> = {
  zone: ["Zone", "an IANA name, or a standard offset like -05:00", "From the dump"],
  scale: ["Scale", "one factor, or one a channel with commas between", "1"],
  clock: ["Clock", "what the meter’s clock shows"],
  edition: ["Edition", "whose layouts the meter follows"],
  time4: ["Time format 4", "how to read TM_FORMAT 4"],
  assume: ["Assume", "fields of tables that the dump lacks", "FIELD=VALUE,…"],
  primary: ["Primary values", "apply ST15’s transformer ratios"],
  "show-secrets": ["Show secrets", "passwords and keys, in exports too"],
  merge: ["Merge", "take all the input as one meter"],
};

function control(name: string, value?: string): HTMLElement {
  const [label, help, placeholder] = CONTROLS[name];
  const hint = h("span", {}, h("code", {}, `--${name}`), ` ${help}`);
  const { choices } = SHARED_OPTIONS.find((option) => option.name === name)!;
  if (choices) {
    return field(
      label,
      select(
        [
          ["", "From the dump"],
          ...choices.map((c) => [c, c] as const),
        ],
        value,
        name,
      ),
      hint,
    );
  }
  if (!placeholder) return tick(label, h("input", { name, value: "true", checked: !!value }), hint);
  return field(label, textInput({ name, value, placeholder, list: name === "zone" ? "zones" : undefined }), hint);
}

/** `apply` hears only of options that are sound. With `isChecked`, their fault is shown at once. */
export function openSettings(options: Options, apply: (options: Options) => void, isChecked = false): void {
  const areas = new Map<string, HTMLTextAreaElement>();
  const list = h("div.definitions");
  const fault = h("div");
  const add = ({ name, text }: DefinitionFile): void => {
    const placeholder = "TABLE 2053 SITE_TBL = SITE_RCD;";
    if (!areas.has(name)) {
      areas.set(name, h("textarea", { rows: 5, wrap: "off", spellcheck: "false", placeholder }));
      list.append(field(name === TYPED ? "Manufacturer definitions" : name, areas.get(name)!));
    }
    areas.get(name)!.value = text;
  };
  const picker: HTMLInputElement = h("input", {
    ...{ type: "file", multiple: true, hidden: true },
    onchange: async () => {
      for (const file of [...picker.files!]) add(await definitionOf(file));
      picker.value = "";
    },
  });
  for (const file of options.definitions.length ? options.definitions : [{ name: TYPED, text: "" }]) add(file);

  const blame = (error: unknown): void => {
    fill(fault, notice("error", h("pre", {}, errorText(error))));
    const { message } = error as C1219Error;
    const [, file, line] = /^(.*?):(\d+):\d+: /.exec(message) ?? [];
    const area = areas.get(file);
    const culprit = area ?? body.querySelector<HTMLElement>(`[name="${/^--([\w-]+)/.exec(message)?.[1]}"]`);
    culprit?.setAttribute("aria-invalid", "true");
    culprit?.focus();
    fault.scrollIntoView({ block: "nearest" });
    if (!area) return;
    const lines = area.value.split("\n").slice(0, Number(line));
    const end = lines.join("\n").length;
    area.setSelectionRange(end - lines.at(-1)!.length, end);
    area.scrollTop = (lines.length - 3) * parseFloat(getComputedStyle(area).lineHeight);
  };
  let close = (): void => {};
  const submit = (): void => {
    for (const wrong of body.querySelectorAll("[aria-invalid]")) wrong.removeAttribute("aria-invalid");
    const definitions = [...areas].map(([name, { value }]) => ({ name, text: value })).filter(({ text }) =>
      text.trim()
    );
    const next = { given: givenIn(body), definitions };
    try {
      settingsUnder(next);
    } catch (error) {
      return blame(error);
    }
    close();
    apply(next);
  };
  const body = form(
    "settings",
    submit,
    h("div.fields", {}, ...Object.keys(CONTROLS).map((name) => control(name, options.given.get(name)?.[0]))),
    h("datalist", { id: "zones" }, ...Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }))),
    list,
    h(
      "small",
      {},
      h("code", {}, "--tdl"),
      " in the standard’s syntax; manufacturer table n is TABLE 2048+n, as one number",
    ),
    fault,
    h(
      "div.actions",
      {},
      picker,
      button("Add a .tdl file", () => picker.click(), { class: "apart" }),
      button("Reset", () => (close(), apply({ given: new Map(), definitions: [] }))),
      h("button.primary", {}, "Apply"),
    ),
  );
  openDialog("Settings", (closeDialog) => (close = closeDialog, [body]));
  body.querySelector("input")!.focus();
  if (isChecked) submit();
}
