/**
 * Decodes and encodes the tables of ANSI C12.19 utility meters. Start with `readMeter`.
 *
 * @module
 */
export { C1219Error, type ErrorCode } from "./errors.ts";
export type { DumpInput } from "./input/parse.ts";
export { encode, type Meter, type ProfileOptions, readFleet, readMeter, type UsageOptions } from "./library.ts";
export type { TouPeriod } from "./meter/calendar/periods.ts";
export type { DateRange } from "./meter/calendar/range.ts";
export { recurringDates } from "./meter/calendar/recurring_dates.ts";
export type { Call } from "./meter/calls/calls.ts";
export type { Finding, FindingCode } from "./meter/check/findings.ts";
export { convertTime, type TimeConversion } from "./meter/convert_time.ts";
export type { JsonDump } from "./meter/document/encode.ts";
export type { MeterEvent } from "./meter/events/events.ts";
export type { Difference } from "./meter/explain/diff.ts";
export type { ExplainedField, ExplainOptions } from "./meter/explain/explain.ts";
export type { TableRange } from "./meter/fields/locate.ts";
export type { MeterInfo } from "./meter/info/info.ts";
export type { Channel, Profile } from "./meter/profile/profile.ts";
export { statusText } from "./meter/profile/status.ts";
export type { Register } from "./meter/registers/registers.ts";
export type { MeterOptions } from "./meter/settings.ts";
export type { DecodedMeter, DecodedTable } from "./meter/udt/document.ts";
export type { UdtItem } from "./meter/udt/resolve.ts";
export type { Usage } from "./meter/usage/usage.ts";
export type { Fields, Value } from "./schema/nodes.ts";
export type { RecurringDate } from "./time/recurring.ts";
