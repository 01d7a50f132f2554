// Tabs, as the ARIA pattern has them.
import { h } from "../dom.ts";

const STEPS: Record<string, (at: number) => number> = {
  ArrowLeft: (at) => at - 1,
  ArrowRight: (at) => at + 1,
  Home: () => 0,
  End: () => -1,
};

/** Calls `onSelect` at once for the first choice, and then for each other. */
export function tabList(
  names: string[],
  first: string,
  panel: HTMLElement,
  onSelect: (name: string) => void,
): HTMLElement {
  const choose = (name: string): void => {
    tabs.forEach((tab, at) => {
      tab.ariaSelected = String(names[at] === name);
      tab.tabIndex = names[at] === name ? 0 : -1;
    });
    panel.setAttribute("aria-labelledby", `tab-${name}`);
    onSelect(name);
  };
  const tabs = names.map((name, at) =>
    h("button", {
      ...{ type: "button", role: "tab", id: `tab-${name}`, "aria-controls": panel.id },
      onclick: () => choose(name),
      onkeydown: (event: KeyboardEvent) => {
        if (!STEPS[event.key] || event.altKey) return;
        event.preventDefault();
        const next = tabs.at(STEPS[event.key](at) % names.length)!;
        next.focus();
        next.click();
      },
    }, name)
  );
  choose(first);
  return h("div.tabs", { role: "tablist", "aria-label": "Views" }, ...tabs);
}
