// The synthetic sample. It is a module, so that the page needs no leave to fetch anything.
import meter from "../../examples/meter.json" with { type: "json" };

export const SAMPLE: string = JSON.stringify(meter);
