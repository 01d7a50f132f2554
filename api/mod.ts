/**
 * Decodes and encodes the tables of ANSI C12.19 utility meters. Start with `readMeter`.
 *
 * @module
 */
export { C1219Error, type ErrorCode } from "./errors.ts";
export type { DumpInput } from "./input/parse.ts";
export { encode, type Meter, type ProfileOptions, readFleet, readMeter } from "./library.ts";
export { convertTime, type TimeConversion } from "./meter/convert_time.ts";
export type { DecodedMeter, DecodedTable } from "./meter/document/decode.ts";
export type { JsonDump } from "./meter/document/encode.ts";
export type { Channel, Profile } from "./meter/profile/profile.ts";
export { statusText } from "./meter/profile/status.ts";
export type { MeterOptions } from "./meter/settings.ts";
export type { Fields, Value } from "./schema/nodes.ts";
