// The dated actions of ST54.
import type { Fields } from "../../schema/nodes.ts";
import { parseMoment } from "../../time/civil.ts";
import { isPeriodic, occurrences, type RecurringDate } from "../../time/recurring.ts";

export interface DatedAction {
  /** On the meter's local clock. */
  time: number;
  /** CALENDAR_CTRL. */
  action: number;
}

/** A DATE field's midnight; nothing for one that is absent, unused or impossible. */
export function midnightOf(date: unknown): number | undefined {
  return typeof date === "string" ? parseMoment(date)?.time : undefined;
}

/** Whether an RDATE slot is all ones. */
export function isUnused(date: RecurringDate): boolean {
  return date.MONTH === 15 && date.PERIOD_IN_DAYS === 63 && date.DELTA === 63;
}

/**
 * The actions that `wanted` takes, from `from` up to `to`, in order of time.
 * Of those at one time the winner comes last: a non-recurring date after a recurring one, then the later entry.
 */
export function datedActions(
  calendar: Fields,
  from: number,
  to: number,
  wanted: (action: number) => boolean,
  warn: (message: string) => void,
): DatedAction[] {
  const anchor = midnightOf(calendar.ANCHOR_DATE);
  const actions: DatedAction[] = [];
  for (const entry of [calendar.RECURR_DATES ?? [], calendar.NON_RECURR_DATES ?? []].flat() as (Fields | null)[]) {
    const action = (entry?.CALENDAR_ACTION as Fields | undefined)?.CALENDAR_CTRL;
    if (typeof action !== "number" || !wanted(action)) continue;
    const recurring = entry!.RECURR_DATE as unknown as RecurringDate | undefined;
    if (recurring && isUnused(recurring)) continue;
    if (recurring && isPeriodic(recurring) && anchor === undefined) {
      warn("ST54 has a periodic date but no ANCHOR_DATE, so that date is skipped; ask the maker for the anchor");
    }
    const once = midnightOf(entry!.NON_RECURR_DATE) ?? NaN;
    for (const time of recurring ? occurrences(recurring, from, to, anchor) : [once]) {
      if (time >= from && time < to) actions.push({ time, action });
    }
  }
  return actions.sort((a, b) => a.time - b.time);
}
