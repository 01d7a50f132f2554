// An answer's bytes: held while they are few, so that the status can be exact, and then streamed as the client reads.
import { concat } from "../input/source.ts";
import { MIB } from "./config.ts";
import { type Inflow, settlesWithin } from "./inflow.ts";
import { Refusal } from "./problem.ts";

export const HELD_BYTES = MIB;
/** A client that has taken nothing for this long may be waiting to finish sending. */
const PATIENCE_SECONDS = 0.05;
/** Runtimes drop what they have not yet sent when a stream fails, and the last bytes say why it did. */
const FLUSH_MILLISECONDS = 50;

export class Outflow {
  isStreaming = false;
  /** The bytes that the client has not taken. */
  size = 0;
  readonly #chunks: Uint8Array[] = [];
  #ending?: "whole" | "cut";
  #isCancelled = false;
  #wakeReader?: () => void;
  #wakeWriter?: () => void;

  /** `onStream` is called once, if there is more than can be held. */
  constructor(readonly inflow: Inflow, readonly onStream: (body: ReadableStream<Uint8Array>) => void) {}

  /** Takes bytes for good. */
  push(bytes: Uint8Array): void {
    if (!bytes.length) return;
    this.#chunks.push(bytes);
    this.size += bytes.length;
    this.#wakeReader?.();
  }

  /** Waits until more may be pushed. It throws if the client has gone, or has stopped reading. */
  room(): void | Promise<void> {
    if (this.#isCancelled) throw new Refusal(400, "input", "the client has gone");
    if (this.size <= HELD_BYTES) return;
    return (this.isStreaming ? this.#taken() : this.#start()).then(() => this.room());
  }

  /** All that is held. */
  take(): Uint8Array<ArrayBuffer> {
    this.size = 0;
    return concat(this.#chunks.splice(0)) as Uint8Array<ArrayBuffer>;
  }

  /** A stream that is cut fails after its last byte, so that no client can take it for a whole one. */
  end(ending: "whole" | "cut"): void {
    this.#ending = ending;
    this.#wakeReader?.();
  }

  async #start(): Promise<void> {
    await this.inflow.gather();
    this.isStreaming = true;
    this.onStream(this.#stream());
  }

  async #taken(): Promise<void> {
    let isWaiting = true;
    const taken = new Promise<void>((resolve) => this.#wakeWriter = resolve).then(() => isWaiting = false);
    if (await settlesWithin(taken, PATIENCE_SECONDS)) return;
    await Promise.race([taken, this.inflow.readAhead(() => isWaiting)]);
    const { stallSeconds, readAheadBytes } = this.inflow.limits;
    if (await settlesWithin(taken, stallSeconds)) return;
    const remedy = `read while sending, or send at most ${readAheadBytes} bytes at once`;
    throw new Refusal(408, "limit", `nothing of the answer was read for ${stallSeconds} seconds; ${remedy}`);
  }

  #stream(): ReadableStream<Uint8Array> {
    return new ReadableStream({
      pull: async (controller) => {
        while (!this.#chunks.length && !this.#ending) await new Promise<void>((wake) => this.#wakeReader = wake);
        if (this.#isCancelled) return;
        const chunk = this.#chunks.shift();
        if (chunk) {
          this.size -= chunk.length;
          controller.enqueue(chunk);
          this.#wakeWriter?.();
        } else if (this.#ending === "whole") controller.close();
        else {
          await new Promise((resolve) => setTimeout(resolve, FLUSH_MILLISECONDS));
          // The runtime logs this, so it says nothing of the input.
          controller.error(new Error("c1219 cut an answer short on purpose, because part of its work failed"));
        }
      },
      cancel: () => {
        this.#isCancelled = true;
        this.#wakeWriter?.();
      },
    }, { highWaterMark: 0 });
  }
}
