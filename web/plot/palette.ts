// The colours of a canvas, taken from CSS.
import { h } from "../dom.ts";

/** Resolves the variables `--_NAME` where its element is, and calls `onChange` when the page changes any of them. */
export class Palette {
  readonly element: HTMLElement = h("div.probes", { "aria-hidden": true });
  readonly #probes = new Map<string, HTMLElement>();

  constructor(onChange: () => void) {
    let frame = 0;
    // Each probe has a short transition of its colour, which is the only notice that CSS gives of a change.
    this.element.addEventListener("transitionend", (event) => {
      event.stopPropagation();
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(onChange);
    });
  }

  colour(name: string): string {
    let probe = this.#probes.get(name);
    if (!probe) {
      this.#probes.set(name, probe = h("i"));
      probe.style.color = `var(--_${name})`;
      this.element.append(probe);
    }
    return getComputedStyle(probe).color;
  }

  /** For text on a canvas, at a size in device pixels. */
  font(size: number): string {
    return `${size}px ${getComputedStyle(this.element).fontFamily}`;
  }
}

export function channelColour(index: number): string {
  return `channel-${index % 8 + 1}`;
}

export function tierColour(tier: number): string {
  return `tier-${tier % 8}`;
}

/** A legend's sample of a colour. */
export function swatch(colour: string, shape = ""): HTMLElement {
  const element = h("i", { class: `swatch ${shape}` });
  element.style.color = `var(--_${colour})`;
  return element;
}
