// A load profile as plots that zoom together, one for each unit.
import { MINUTE } from "../../api/time/civil.ts";
import { button, clamp, fill, h, signButton } from "../dom.ts";
import { datesText } from "./local_time.ts";
import { keyOf, showsTiers } from "./marks.ts";
import { Palette } from "./palette.ts";
import { type Board, Panel } from "./panel.ts";
import { intervalText, offsetAt, rowAt, type Series, type Stretch } from "./series.ts";

const HELP = "Load profile. The arrow keys step through the intervals, plus and minus zoom, " +
  "Page Up and Page Down pan, and 0 shows everything.";

export class Chart implements Board {
  readonly element: HTMLElement;
  readonly palette: Palette = new Palette(() => this.#draw());
  view: Stretch;
  readonly #panels: Panel[];
  readonly #readout = h("p.readout");
  readonly #spoken = h("p.unseen", { role: "status" });
  readonly #key = h("ul.key");
  readonly #observer = new ResizeObserver(() => this.#draw());
  #row = -1;

  constructor(readonly series: Series, readonly onZoom?: (view: Stretch) => void) {
    this.view = series.whole;
    // Two channels of unknown unit may measure different things, so each has a plot of its own.
    const groups = new Map<string | number, number[]>();
    series.channels.forEach(({ unit }, index) =>
      groups.set(unit || index, [...groups.get(unit || index) ?? [], index])
    );
    this.#panels = [...groups.values()].map((channels) => new Panel(this, series.channels[channels[0]].unit, channels));
    const tools = h(
      "div.tools",
      { role: "group", "aria-label": "Zoom" },
      signButton("‹", "Earlier", () => this.#pan(-0.5)),
      signButton("›", "Later", () => this.#pan(0.5)),
      signButton("−", "Zoom out", () => this.#scale(2)),
      signButton("+", "Zoom in", () => this.#scale(0.5)),
      button("All", () => this.zoom(series.whole), { title: "Show every interval" }),
    );
    const plots = h("div.plots", {
      ...{ tabindex: 0, role: "application", "aria-label": HELP },
      onkeydown: (event: KeyboardEvent) => this.#press(event),
      ondblclick: ({ target }: MouseEvent) => (target as Element).closest(".canvas") && this.zoom(series.whole),
      onmouseleave: () => this.pointAt(),
    }, ...this.#panels.map(({ element }) => element));
    const foot = h("div.foot", {}, this.#key, h("p.zone", {}, `Times are in ${series.zone}`));
    const head = h("div.head", {}, this.#readout, tools);
    this.element = h("div.chart", {}, head, plots, foot, this.#spoken, this.palette.element);
    this.#point(-1);
    this.#observer.observe(plots);
  }

  zoom({ start, end }: Stretch): void {
    const { whole, minutes } = this.series;
    const length = Math.round(Math.min(Math.max(end - start, 4 * minutes * MINUTE), whole.end - whole.start));
    const from = Math.round(clamp((start + end - length) / 2, whole.start, whole.end - length));
    this.view = { start: from, end: from + length };
    this.#draw();
    this.onZoom?.(this.view);
  }

  pointAt(time?: number): void {
    this.#point(time === undefined ? -1 : rowAt(this.series, time));
    if (time !== undefined && this.#row < 0) this.#readout.textContent = "No interval was recorded here";
  }

  destroy(): void {
    this.#observer.disconnect();
    for (const panel of this.#panels) panel.destroy();
  }

  #draw(): void {
    if (!this.element.isConnected) return;
    for (const panel of this.#panels) panel.draw();
    fill(this.#key, ...keyOf(this.series, showsTiers(this.series, this.view, this.element.clientWidth - 70)));
    this.#point(this.#isInView(this.#row) ? this.#row : -1);
  }

  #isInView(row: number): boolean {
    return this.series.end[row] > this.view.start && this.series.start[row] < this.view.end;
  }

  #point(row: number): void {
    const { series, view } = this;
    this.#row = row;
    for (const panel of this.#panels) panel.point(row);
    if (row >= 0) {
      const tier = series.tiers?.[row] ?? -1;
      return fill(this.#readout, h("b", {}, intervalText(series, row)), tier >= 0 && ` · tier ${tier}`);
    }
    const [first, last] = [view.start, view.end - 1].map((time) => time + offsetAt(series, time));
    fill(this.#readout, h("b", {}, datesText(first, last)), ` · ${series.minutes}-minute intervals`);
  }

  #pan(share: number): void {
    const shift = (this.view.end - this.view.start) * share;
    this.zoom({ start: this.view.start + shift, end: this.view.end + shift });
  }

  #scale(factor: number): void {
    const { start, end } = this.view;
    const centre = this.#row < 0 ? (start + end) / 2 : this.series.start[this.#row];
    this.zoom({ start: centre - (end - start) * factor / 2, end: centre + (end - start) * factor / 2 });
  }

  #goTo(wanted: number): void {
    const { start } = this.series;
    const row = clamp(wanted, 0, start.length - 1);
    const { start: from, end: to } = this.view;
    if (!this.#isInView(row)) this.#pan((start[row] - (from + to) / 2) / (to - from));
    this.#point(row);
    const values = [...this.element.querySelectorAll(".entry")].map(({ children: [, name, value] }) =>
      `${name.textContent}: ${value.textContent}`
    );
    this.#spoken.textContent = [this.#readout.textContent, ...values].join(". ");
  }

  #press(event: KeyboardEvent): void {
    const step = (by: number): void =>
      this.#goTo(this.#row < 0 ? this.series.end.findIndex((end) => end > this.view.start) : this.#row + by);
    const action = ({
      ArrowLeft: () => step(-1),
      ArrowRight: () => step(1),
      Home: () => this.#goTo(0),
      End: () => this.#goTo(Infinity),
      PageUp: () => this.#pan(-0.5),
      PageDown: () => this.#pan(0.5),
      "+": () => this.#scale(0.5),
      "=": () => this.#scale(0.5),
      "-": () => this.#scale(2),
      "0": () => this.zoom(this.series.whole),
    } as Record<string, () => void>)[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
