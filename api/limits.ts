// The bounds that keep a small input from costing much time or memory. docs/limits.md states each.

/** The largest table that a definition may lay out. */
export const MAX_TABLE_BYTES = 256 * 2 ** 20;
/** The most values that one table decodes to. */
export const MAX_VALUES = 4_000_000;
/** The most members that checking or laying out one table may visit. */
export const MAX_LAYOUT_STEPS = 500_000;
/** How deep types, conditions and expressions may nest. */
export const MAX_NESTING = 64;
/** The longest text of one file of definitions. */
export const MAX_DEFINITION_CHARACTERS = 2 ** 20;
/** The core's memory, which holds one profile table and its decoded columns. asconfig.json has the same ceiling. */
export const MAX_CORE_BYTES = 2 ** 30;
/** The longest range of dates over which a calendar, a call schedule or a recurring date is worked out: 100 years. */
export const MAX_RANGE_DAYS = 36_525;
/** The most periods, calls or dates that one range may give, and the most absent intervals that `usage` counts. */
export const MAX_RANGE_ROWS = 500_000;
