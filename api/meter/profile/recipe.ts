// What a set's configuration says about its blocks and channels. Meters that are configured alike share one recipe.
import * as abi from "../../../core-as/abi.ts";
import { compilePlan } from "../../codec/plan.ts";
import type { ProfileShape } from "../../core/profile.ts";
import { bytesAt } from "../../dump.ts";
import { C1219Error } from "../../errors.ts";
import { type Fields, findField, type Found, type Node, type Placed } from "../../schema/nodes.ts";
import type { TimeCodec } from "../../time/formats.ts";
import { MINUTE } from "../../time/civil.ts";
import { isListed } from "../configuration.ts";
import { type MeterTables, missingTable } from "../tables.ts";
import { type Quantity, quantityOf } from "../units/source.ts";
import { type SetSizes, statusProbe } from "./set_status.ts";

export const SETS = [1, 2, 3, 4] as const;
const KEYS = ["", ...SETS.map((set) => `profile ${set}`)];
/** The kernels read a few intervals past a block, which must stay inside the core's memory. */
const MOST_INTERVAL_BYTES = 32768;

export interface Recipe extends SetSizes {
  /** The table of blocks. */
  id: number;
  label: string;
  blockSize: number;
  minutes: number;
  shape: ProfileShape;
  stamp: TimeCodec;
  channels: Quantity[];
}

export function recipeOf(tables: MeterTables, set: number): Recipe {
  return tables.cached(KEYS[set], () => compile(tables, set));
}

function compile(tables: MeterTables, set: number): Recipe {
  const id = 63 + set;
  const label = `ST${id}`;
  const fail = (cause: string, path?: string): C1219Error =>
    new C1219Error("invalid", `${label} ${cause}`, { table: label, path });
  const listed = isListed(tables, id);
  if (!tables.has(id)) throw missingTable(id);
  if (!listed) {
    throw fail("is not among ST0's STD_TBLS_USED, so ST61 and ST62 do not describe it; check that ST0 is this meter's");
  }
  const [minutes, ...sizes] = ["MAX_INT_TIME", "NBR_BLKS", "NBR_BLK_INTS", "NBR_CHNS"].map((name) =>
    tables.value(61, `${name}_SET${set}`)
  );
  const layout = tables.layout(id);
  const status = statusProbe(tables, set);
  if (!status) throw fail("has no status record in the definition of ST63");
  const recipe = { set, id, label, minutes, status, blocks: sizes[0] | 0, slots: sizes[1] | 0 };
  if (sizes.includes(0)) return { ...recipe, ...UNUSED };
  if (!minutes) throw fail(`has no interval length: ST61's MAX_INT_TIME_SET${set} is 0`);

  const block = elementOf(layout.root.fields[0]);
  const stamp = member(block, "BLK_END_TIME");
  if (stamp?.node.kind !== "time") throw fail("has no end times, since the meter has no clock (ST0's TM_FORMAT is 0)");
  const words = shapeWords(block!, layout.format, sizes[1], sizes[2]);
  if (!words) throw fail("has a definition whose blocks are not in the standard's form; `decode` can still read it");
  const channels = channelsOf(tables, set, sizes[2]);
  const factors = Float64Array.from(channels, ({ factor }) => factor);
  const shape = {
    words,
    stampPlan: compilePlan(stamp.node, stamp.offset),
    stampSlots: stamp.node.slots,
    factors,
    length: minutes * MINUTE,
  };
  return { ...recipe, blockSize: block!.size, shape, stamp: stamp.node.codec, channels };
}

/** A set that has no blocks, no intervals or no channels. */
const UNUSED = {
  blocks: 0,
  blockSize: 0,
  shape: {
    words: new Int32Array(abi.SHAPE_WORDS),
    stampPlan: new Int32Array(),
    stampSlots: 0,
    factors: new Float64Array(),
    length: MINUTE,
  },
  stamp: undefined as never,
  channels: [],
};

function elementOf(array?: Placed): Node | undefined {
  return array?.node.kind === "array" ? array.node.element : undefined;
}

function member(record: Node | undefined, name: string): Found | undefined {
  return record?.kind === "record" ? findField(record.fields, name) : undefined;
}

/** The kernels' offsets, from the laid-out definition of a block. */
function shapeWords(block: Node, format: number, slots: number, channels: number): Int32Array | undefined {
  const [intervals, simple, closure] = ["LP_INT", "SIMPLE_INT_STATUS", "CLOSURE_STATUS"].map((name) =>
    member(block, name)
  );
  const slot = elementOf(intervals);
  const [status, items] = ["EXTENDED_INT_STATUS", "INT_DATA"].map((name) => member(slot, name));
  const cell = elementOf(items);
  const item = cell?.kind === "number" ? { offset: 0, node: cell } : member(cell, "ITEM");
  const count = member(elementOf(closure), "NBR_VALID_INTERVAL");
  // A user may have replaced the definition, and the kernels trust these numbers.
  if (
    item?.node.kind !== "number" || item.node.bits !== item.node.size * 8 ||
    item.node.op === abi.UNSIGNED && item.node.size > 6
  ) return;
  if (intervals!.node.size !== slots * slot!.size || items!.node.size !== channels * cell!.size) return;
  if (slot!.size > MOST_INTERVAL_BYTES || channels > 255) return;
  if (status && status.node.size * 2 <= channels || simple && simple.node.size * 8 < slots) return;
  if (
    closure &&
    (count?.node.kind !== "number" || count.node.bits > 16 || closure.node.size !== channels * count.node.size)
  ) return;

  const words = new Int32Array(abi.SHAPE_WORDS);
  words[abi.SHAPE_FORMAT] = format;
  words[abi.SHAPE_CHANNELS] = channels;
  words[abi.SHAPE_SLOTS] = slots;
  words[abi.SHAPE_SLOTS_OFFSET] = intervals!.offset;
  words[abi.SHAPE_SLOT_SIZE] = slot!.size;
  words[abi.SHAPE_STATUS_OFFSET] = status?.offset ?? -1;
  words[abi.SHAPE_ITEMS_OFFSET] = items!.offset + item.offset;
  words[abi.SHAPE_ITEM_KIND] = item.node.op;
  words[abi.SHAPE_ITEM_SIZE] = item.node.size;
  words[abi.SHAPE_ITEM_STRIDE] = cell!.size;
  words[abi.SHAPE_SIMPLE_OFFSET] = simple?.offset ?? -1;
  words[abi.SHAPE_CLOSURE_OFFSET] = closure?.offset ?? -1;
  if (count?.node.kind === "number") {
    words.set([count.node.size, count.node.shift, count.node.bits], abi.SHAPE_CLOSURE_SIZE);
  }
  return words;
}

function channelsOf(tables: MeterTables, set: number, count: number): Quantity[] {
  const control = tables.fields(62);
  const { size, fields } = tables.layout(62).root;
  if (tables.length(62) > size) {
    tables.warn(`ST62 has ${tables.length(62)} octets, but ST61 gives it ${size}; check that they were read together`);
  }
  const [selections, scalars, divisors] = ["LP_SEL", "SCALARS", "DIVISOR"].map((stem) => {
    const name = `${stem}_SET${set}`;
    const list = control[name];
    const field = fields.find((each) => each.name === name);
    if (!field && stem !== "LP_SEL") return undefined;
    const isHeld = field && bytesAt(tables.bytes(62), field.offset, field.node.size);
    if (isHeld && Array.isArray(list) && list.length === count) return list;
    throw new C1219Error("truncated", `ST62 lacks octets of ${name}; read the whole table`, {
      table: "ST62",
      path: name,
    });
  });
  const scales = tables.settings.scale;
  if (scales && scales.length > 1 && scales.length !== count) {
    const cause = `--scale has ${scales.length} factors, but set ${set} has ${count} channels`;
    throw new C1219Error("invalid", `${cause}; give one factor, or one for each channel and pick the set with --set`);
  }
  return (selections as Fields[]).map(({ LP_SOURCE_SELECT, CHNL_FLAG }, index) => {
    const [scalar, divisor] = [scalars?.[index], divisors?.[index]] as (number | undefined)[];
    if (scalar === 0) {
      tables.warn(`ST62's SCALARS_SET${set} has a 0, so that channel's values are empty; use its raw column`);
    }
    if (divisor === 0) {
      tables.warn(`ST62's DIVISOR_SET${set} has a 0, which makes that channel's values 0; use its raw column`);
    }
    const needsMultiplier = (CHNL_FLAG as Fields | undefined)?.NO_MULTIPLIER_FLAG === true;
    return quantityOf(tables, LP_SOURCE_SELECT as number, {
      scale: scales?.[index] ?? scales?.[0],
      scalar,
      divisor,
      needsMultiplier,
    });
  });
}
