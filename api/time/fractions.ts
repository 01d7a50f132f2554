// Fractions of a second or of a minute, between a count of ticks and decimal digits.

/** `ticks` of them make `seconds`. */
export interface Resolution {
  ticks: bigint;
  seconds: bigint;
}

/** The nearest count to the decimal number `units` ÷ `scale` of seconds. */
function nearestTicks(units: bigint, scale: bigint, { ticks, seconds }: Resolution): bigint {
  return (2n * units * ticks + scale * seconds) / (2n * scale * seconds);
}

/** Whole seconds, and the fewest digits after the point that give the same count back. */
export function ticksToDecimal(count: number, resolution: Resolution): [whole: number, digits: string] {
  const { ticks, seconds } = resolution;
  for (let places = 0, scale = 1n;; places++, scale *= 10n) {
    const units = (2n * BigInt(count) * seconds * scale + ticks) / (2n * ticks);
    if (nearestTicks(units, scale, resolution) !== BigInt(count)) continue;
    return [Number(units / scale), places ? String(units % scale).padStart(places, "0") : ""];
  }
}

/** The count for `whole.digits` seconds; nothing if no count is exactly that, and none prints as that. */
export function decimalToTicks(whole: number, digits: string, resolution: Resolution): number | undefined {
  const scale = 10n ** BigInt(digits.length);
  const units = BigInt(whole + digits);
  const count = nearestTicks(units, scale, resolution);
  const isExact = count * scale * resolution.seconds === units * resolution.ticks;
  const holds = isExact || ticksToDecimal(Number(count), resolution).join() === [whole, digits].join();
  return holds ? Number(count) : undefined;
}
