// The consumer of R2's event notifications.
import { C1219Error } from "../../errors.ts";
import { Tally } from "../tally.ts";
import type { Bucket, Env, QueueMessage } from "./platform.ts";
import { isResult, Results } from "./results.ts";
import { StorageFault, stored } from "./storage.ts";
import { perform, type Task, taskOf } from "./task.ts";

const LONGEST_KEY = 1024;
const LONGEST_DELAY_SECONDS = 3600;

/** One object at a time, so that memory does not grow with the batch. Wrong bindings fail the batch, and lose nothing. */
export async function consume(messages: readonly QueueMessage[], env: Env): Promise<void> {
  if (!env.DUMPS) throw new C1219Error("usage", "the queue's consumer needs an R2 bucket bound as DUMPS");
  const task = taskOf(env);
  for (const message of messages) {
    try {
      await handle(message, task, env.DUMPS, env.READINGS ?? env.DUMPS);
      message.ack();
    } catch (error) {
      if (!(error instanceof StorageFault)) throw error;
      console.warn(`warning: message ${message.id} will be tried again: ${error.message}`);
      message.retry({ delaySeconds: Math.min(4 ** (message.attempts - 1), LONGEST_DELAY_SECONDS) });
    }
  }
}

async function handle({ id, body }: QueueMessage, task: Task, dumps: Bucket, readings: Bucket): Promise<void> {
  const resultsOf = (key: string, etag: string): Results => new Results(readings, task.job.format, key, etag);
  const notice = noticeOf(body);
  if (!notice) return await say(resultsOf("messages", id), "error", "the message is no R2 event notification");
  const { key, etag, isDeletion } = notice;
  if (isDeletion || key.endsWith("/")) return;

  const object = await stored(() => dumps.get(key));
  try {
    if (object && isResult(key, object)) return;
    if (!object || etag && etag !== object.etag) {
      const lost = resultsOf(key, etag ?? "unknown");
      if (!await lost.has("readings") && !await lost.has("errors")) {
        if (object) await say(lost, "warning", "this version of the object was replaced before it was read");
        else await say(lost, "error", "the object was deleted before it was read, or is not in the bucket DUMPS");
      }
    }
    if (!object) return;
    const results = resultsOf(key, object.etag);
    if (!await results.has("readings")) await perform(task, object, results);
  } finally {
    await object?.body.cancel().catch(() => {});
  }
}

function noticeOf(body: unknown): { key: string; etag?: string; isDeletion: boolean } | undefined {
  const { action, object } = (body ?? {}) as { action?: unknown; object?: { key?: unknown; eTag?: unknown } | null };
  const { key, eTag } = object ?? {};
  if (typeof key !== "string" || !key || new TextEncoder().encode(key).length > LONGEST_KEY) return undefined;
  const etag = typeof eTag === "string" ? /^"?([\w-]{1,64})"?$/.exec(eTag)?.[1] : undefined;
  return { key, etag, isDeletion: action === "DeleteObject" || action === "LifecycleDeletion" };
}

function say(results: Results, level: "warning" | "error", detail: string): Promise<void> {
  const tally = new Tally(1);
  tally.add(level, { code: level === "error" ? "input" : undefined, detail });
  return results.report(tally);
}
