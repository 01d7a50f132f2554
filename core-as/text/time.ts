// Instants as ISO 8601 text.
import { eightDigits, ZEROS } from "./digits";

const DAY: i64 = 86400000;

// The last date that was written: its first millisecond, `YYYY-MM-` and `DDT`.
let midnight: i64 = i64.MIN_VALUE;
let yearAndMonth: u64 = 0;
let dayOfMonth: u64 = 0;

/** Howard Hinnant's civil_from_days, for the years 0 to 9999. */
function rememberDate(time: i64): void {
  const days = <u32> ((time + 719468 * DAY) / DAY);
  const dayOfEra = days % 146097;
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36524 - dayOfEra / 146096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const monthFromMarch = (5 * dayOfYear + 2) / 153;
  const month = monthFromMarch < 10 ? monthFromMarch + 3 : monthFromMarch - 9;
  const year = yearOfEra + days / 146097 * 400 + u32(month <= 2);
  const digits = eightDigits(year * 10000 + month * 100 + dayOfYear - (153 * monthFromMarch + 2) / 5 + 1);
  midnight = (<i64> days - 719468) * DAY;
  yearAndMonth = digits & 0xffffffff | (digits >> 32 & 0xffff) << 40 | 0x2d30302d30303030;
  dayOfMonth = digits >> 48 | 0x543030;
}

/** Writes `2026-03-08T07:15:00`, a fraction if there is one, and `Z` if `isUtc`; it may scribble 8 bytes more. */
export function writeTime(out: usize, time: i64, isUtc: bool): usize {
  if (<u64> (time - midnight) >= <u64> DAY) rememberDate(time);
  const sinceMidnight = <u32> (time - midnight);
  const seconds = sinceMidnight / 1000;
  const minutes = seconds / 60;
  const hours = minutes / 60;
  // Hours, minutes and seconds sit three bytes apart, and are split into digits together.
  const parts = <u64> hours | <u64> (minutes - hours * 60) << 24 | <u64> (seconds - minutes * 60) << 48;
  const tens = parts * 103 >> 10 & 0x000f00000f00000f;
  store<u64>(out, yearAndMonth);
  store<u64>(out, dayOfMonth, 8);
  store<u64>(out, tens | (parts - tens * 10) << 8 | 0x30303a30303a3030, 11);
  out += 19;
  if (sinceMidnight != seconds * 1000) {
    const fraction = eightDigits(sinceMidnight - seconds * 1000) >> 32;
    store<u32>(out, <u32> (fraction | ZEROS) - 2);
    out += <usize> (71 - clz(fraction) >> 3);
  }
  store<u8>(out, 0x5a);
  return out + usize(isUtc);
}
