// A request's body, read as the command needs it, or ahead of that for a client that sends all before it reads.
import type { C1219Error } from "../errors.ts";
import type { HttpLimits } from "./config.ts";
import { Refusal } from "./problem.ts";

/** Whether `promise` settles in time. */
export function settlesWithin(promise: Promise<unknown>, seconds: number): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(seconds * 1000, 2 ** 31 - 1), false);
    const settled = (): void => (clearTimeout(timer), resolve(true));
    promise.then(settled, settled);
  });
}

/** How long a refusal waits for the rest of the body. */
const LINGER_SECONDS = 1;
/** A client that sends nothing for this long is taken to be waiting for its answer. */
const PAUSE_SECONDS = 0.5;

export class Inflow {
  readonly #reader?: ReadableStreamDefaultReader<Uint8Array>;
  readonly #held: Uint8Array[] = [];
  #heldBytes = 0;
  #reading?: Promise<void>;
  #hasEnded: boolean;
  #failure?: C1219Error;

  /** `length` is what the request declares; 0 if it does not. */
  constructor(body: ReadableStream<Uint8Array> | null, readonly limits: HttpLimits, readonly length = 0) {
    this.#reader = body?.getReader();
    this.#hasEnded = !body;
  }

  /** Whether all of the body that will ever come has come. */
  get hasEnded(): boolean {
    return this.#hasEnded;
  }

  /** Another reading of what is held. */
  copy(): Inflow {
    const copy = new Inflow(null, this.limits);
    for (const chunk of this.#held) copy.#held.push(chunk);
    copy.#failure = this.#failure;
    return copy;
  }

  /** The next chunk; nothing at the end. */
  async next(): Promise<Uint8Array | undefined> {
    while (!this.#held.length && !this.#hasEnded) await this.#read();
    if (this.#failure) throw this.#failure;
    const chunk = this.#held.shift();
    this.#heldBytes -= chunk?.length ?? 0;
    return chunk;
  }

  /** Reads ahead, within the limit, for as long as `isWanted` holds. */
  async readAhead(isWanted: () => boolean): Promise<void> {
    while (isWanted() && this.#hasRoom) await this.#read();
  }

  /** Reads ahead until the client pauses, unless the body cannot fit. Deno may give no more of it once a write waits. */
  async gather(): Promise<void> {
    if (this.length > this.limits.readAheadBytes) return;
    while (this.#hasRoom && await settlesWithin(this.#read(), PAUSE_SECONDS));
  }

  /** Throws the rest away. A client that is still sending sees no answer until it has finished. */
  async discard(): Promise<void> {
    const deadline = Date.now() + this.limits.stallSeconds * 1000;
    do {
      this.#held.length = this.#heldBytes = 0;
      if (!this.#hasEnded) await this.#read();
    } while (!this.#hasEnded && Date.now() < deadline);
    if (!this.#hasEnded || this.#failure) this.#reader?.cancel().catch(() => {});
  }

  /** Discards the rest, but waits only briefly for it: closing on unread bytes would destroy the answer in transit. */
  async linger(): Promise<void> {
    if (!this.#hasEnded) await settlesWithin(this.discard(), LINGER_SECONDS);
  }

  get #hasRoom(): boolean {
    return !this.#hasEnded && this.#heldBytes <= this.limits.readAheadBytes;
  }

  #read(): Promise<void> {
    return this.#reading ??= this.#take().finally(() => this.#reading = undefined);
  }

  async #take(): Promise<void> {
    const { stallSeconds } = this.limits;
    const step = this.#reader!.read();
    try {
      if (await settlesWithin(step, stallSeconds)) {
        const { done, value } = await step;
        this.#hasEnded = done;
        if (value) this.#held.push(value);
        this.#heldBytes += value?.length ?? 0;
        return;
      }
      this.#failure = new Refusal(408, "limit", `nothing of the body came for ${stallSeconds} seconds; send it again`);
    } catch {
      this.#failure = new Refusal(400, "input", "the body was cut short; send it again");
    }
    this.#hasEnded = true;
  }
}
