// Every command, declared once.
import type { Command } from "./command.ts";
import { CONVERSIONS } from "./declarations/conversions.ts";
import { DIAGNOSIS } from "./declarations/diagnosis.ts";
import { READINGS } from "./declarations/readings.ts";

export { SHARED_OPTIONS } from "./declarations/shared.ts";

export const COMMANDS: readonly Command[] = [...READINGS, ...DIAGNOSIS, ...CONVERSIONS];
