// The columns of start and end times.
import * as abi from "../abi";
import { RUN_BYTES, runTime, runWord } from "./block";

/** Fills a column with the ends of intervals of `length` milliseconds, or with their starts. */
export function decodeTimes(runs: usize, count: i32, length: f64, ends: bool, out: usize): void {
  const step = f64x2.splat(8 * length);
  for (const last = runs + count * RUN_BYTES; runs < last; runs += RUN_BYTES) {
    const first = runTime(runs, abi.RUN_START) + (ends ? length : 0);
    const end = out + (<usize> runWord(runs, abi.RUN_COUNT) << 3);
    for (let times = f64x2(first, first + length); out < end; out += 64, times = f64x2.add(times, step)) {
      v128.store(out, times);
      v128.store(out, f64x2.add(times, f64x2.splat(2 * length)), 16);
      v128.store(out, f64x2.add(times, f64x2.splat(4 * length)), 32);
      v128.store(out, f64x2.add(times, f64x2.splat(6 * length)), 48);
    }
    out = end;
    if (ends) store<f64>(end - 8, runTime(runs, abi.RUN_END));
  }
}
