// Random load profiles, in every form that the reference decoder reads.
import { buildDump } from "./dumps.ts";
import { geometryOf, storageOf } from "./reference.ts";

export function randomConfiguration(random) {
  const [blocks, slots] = [random.int(1, 4), random.int(1, 35)];
  const config = {
    code: random.pick([1, 2, 4, 8, 16, 32, 64, 64, 64, 64, 128, 128, 128, 128]),
    ni1: random.int(0, 13),
    ni2: random.int(0, 13),
    signFormat: random.int(0, 2),
    channels: random.chance(0.05) ? random.int(19, 255) : random.int(1, random.pick([5, 34])),
    minutes: random.pick([1, 5, 15, 60]),
    ...{
      blocks,
      slots,
      valid: random.int(1, blocks),
      last: random.int(0, blocks - 1),
      newestCount: random.int(0, slots),
    },
  };
  for (const flag of ["isBigEndian", "blocksDescend", "intervalsDescend", "hasEndReads", "hasEndPulses"]) {
    config[flag] = random.chance(0.5);
  }
  return { ...config, hasExtended: random.chance(0.8), hasSimple: random.chance(0.3), hasClosure: random.chance(0.2) };
}

function randomItem(random, config) {
  const { kind, size } = storageOf(config);
  if (kind !== "t" && kind !== "b") {
    const edge = () => Uint8Array.from({ length: size }, () => random.pick([0, 0, 0x7f, 0x80, 0xff, 0xff]));
    return random.chance(0.3) ? edge() : random.bytes(size);
  }
  const room = kind === "t" ? size : size * 2;
  const digits = Array.from({ length: random.int(1, Math.min(room - 2, 15)) }, () => random.int(0, 9));
  if (random.chance(0.5)) digits.splice(random.int(1, digits.length), 0, ".");
  let text = (random.chance(0.3) ? "-" : "") + digits.join("");
  if (kind === "t" && text.length + 4 <= room && random.chance(0.3)) text += `E${random.int(-40, 40)}`;
  text = (random.chance(0.03) ? "?" : text).padStart(room);
  return kind === "t"
    ? new TextEncoder().encode(text)
    : Uint8Array.fromHex(text.replace(/\D/g, (c) => ({ "-": "a", " ": "b", ".": "d" })[c] ?? "f"));
}

/** The dump, its ST64, and each channel's factor. */
export function randomProfile(random, config) {
  const { channels, slots, blocks } = config;
  const at = geometryOf(config);
  const table = random.bytes(blocks * at.block);
  for (let age = 0; age < blocks; age++) {
    const index = (config.last + (config.blocksDescend ? age : blocks - age)) % blocks;
    const block = table.subarray(index * at.block, (index + 1) * at.block);
    const view = new DataView(block.buffer, block.byteOffset);
    view.setUint32(0, 1767225600 - age * slots * config.minutes * 60, !config.isBigEndian);
    for (let c = 0; config.hasClosure && c < channels; c++) {
      view.setUint16(at.closure + 2 * c, random.int(0, slots) << 4 | 1, !config.isBigEndian);
    }
    if (config.hasSimple && random.chance(0.4)) block.fill(255, at.simple, at.intervals);
    const [quiet, summer] = [random.pick([0.5, 0.95, 1]), random.pick([0, 0x10])];
    for (let slot = 0; slot < slots; slot++) {
      const start = at.intervals + slot * at.slot;
      if (at.status && random.chance(0.5 + quiet / 2)) {
        block.fill(0, start, start + at.status)[start] = summer;
        // One bit alone must be noticed, wherever it is.
        if (!random.chance(quiet)) block[start + random.int(0, at.status - 1)] ^= 1 << random.int(0, 7);
      }
      for (let c = 0; c < channels; c++) {
        block.set(randomItem(random, config), start + at.status + c * storageOf(config).size);
      }
      if (random.chance((1 - quiet) / 3)) block.fill(255, start, start + at.slot);
    }
  }
  const [scalars, divisors] = [[1, 1, 2, 3, 10, 1000], [1, 1, 7, 25]].map((list) =>
    Array.from({ length: channels }, () => random.pick(list))
  );
  const dump = buildDump({
    0: {
      FORMAT_CONTROL_1: { DATA_ORDER: +config.isBigEndian },
      FORMAT_CONTROL_2: { TM_FORMAT: 4, INT_FORMAT: config.signFormat },
      FORMAT_CONTROL_3: { NI_FORMAT1: config.ni1, NI_FORMAT2: config.ni2 },
    },
    61: {
      LP_FLAGS: {
        BLK_END_READ_FLAG: config.hasEndReads,
        BLK_END_PULSE_FLAG: config.hasEndPulses,
        SCALAR_DIVISOR_FLAG_SET1: true,
        EXTENDED_INT_STATUS_FLAG: config.hasExtended,
        SIMPLE_INT_STATUS_FLAG: config.hasSimple,
        CLOSURE_STATUS_FLAG: config.hasClosure,
      },
      ...{
        NBR_BLKS_SET1: blocks,
        NBR_BLK_INTS_SET1: slots,
        NBR_CHNS_SET1: channels,
        MAX_INT_TIME_SET1: config.minutes,
      },
    },
    62: { INT_FMT_CDE1: config.code, SCALARS_SET1: scalars, DIVISOR_SET1: divisors },
    63: {
      LP_STATUS_SET1: {
        LP_SET_STATUS_FLAGS: { BLOCK_ORDER: +config.blocksDescend, INTERVAL_ORDER: +config.intervalsDescend },
        ...{ NBR_VALID_BLOCKS: config.valid, LAST_BLOCK_ELEMENT: config.last, NBR_VALID_INT: config.newestCount },
      },
    },
    64: table.toHex(),
  }, { edition: "draft" });
  return { dump, table, factors: scalars.map((scalar, c) => divisors[c] / scalar) };
}
