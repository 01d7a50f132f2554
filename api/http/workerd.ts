// Large answers on workerd. It ends a chunked response properly even when its stream fails, so a cut would look
// complete. There, a large answer either declares its length, or goes in a coding that the client's decoder checks.
import { Gzip } from "fflate/browser";
import type { Exchange } from "./exchange.ts";
import type { Inflow } from "./inflow.ts";
import { Refusal } from "./problem.ts";
import { STREAMED_HEADER } from "./tally.ts";

declare const FixedLengthStream: new (length: number) => TransformStream<Uint8Array, Uint8Array>;

/** Deflate has no block of this type, and no stored block of this length. */
const BAD_BLOCK = new Uint8Array(8).fill(0xff);

export async function answerOnWorkerd(
  request: Request,
  inflow: Inflow,
  exchangeOf: (inflow: Inflow) => Exchange,
): Promise<Response> {
  const { readAheadBytes } = inflow.limits;
  const { cf } = request as { cf?: { clientAcceptEncoding?: string } };
  // Cloudflare replaces the header, and keeps the client's own here.
  const codings = cf ? cf.clientAcceptEncoding : request.headers.get("Accept-Encoding");
  const takesGzip = /\bgzip\b(?!\s*;\s*q=0(?![.\d]*[1-9]))/i.test(codings ?? "");
  if (inflow.length ? inflow.length <= readAheadBytes : !takesGzip) await inflow.readAhead(() => true);
  if (inflow.hasEnded) return rehearsed(() => exchangeOf(inflow.copy()));

  const response = await exchangeOf(inflow).answer();
  if (!response.headers.has(STREAMED_HEADER)) return response;
  if (takesGzip) {
    const headers = { ...untransformed(response), "content-encoding": "gzip" };
    return new Response(gzipped(response.body!), { headers, encodeBody: "manual" } as ResponseInit);
  }
  await response.body!.cancel();
  const remedy = "accept gzip (curl --compressed), give envelope=true, or gzip or split the fleet";
  throw new Refusal(413, "limit", `the body passes the limit of ${readAheadBytes} bytes for a plain answer; ${remedy}`);
}

/** Does the work once to learn its outcome, its warnings and its length, and again to send it. */
async function rehearsed(exchangeOf: () => Exchange): Promise<Response> {
  const rehearsal = exchangeOf();
  const first = await rehearsal.answer();
  if (!first.headers.has(STREAMED_HEADER)) return first;
  let length = 0;
  try {
    for await (const chunk of first.body!) length += chunk.length;
  } catch {
    return rehearsal.problem();
  }
  const headers = new Headers(untransformed(first));
  headers.delete(STREAMED_HEADER);
  for (const [name, value] of Object.entries(rehearsal.tally.headers())) headers.set(name, value);
  const { body } = await exchangeOf().answer();
  return new Response(body!.pipeThrough(new FixedLengthStream(length)), { headers });
}

/** A proxy that coded the body anew could hide that it was cut. */
function untransformed({ headers }: Response): Record<string, string> {
  return { ...Object.fromEntries(headers), "cache-control": "no-store, no-transform" };
}

/** Frames the bytes as gzip, without spending time to compress them. If they fail, the gzip is made undecodable. */
function gzipped(body: ReadableStream<Uint8Array>): ReadableStream<Uint8Array> {
  const reader = body.getReader();
  const frames: Uint8Array[] = [];
  const gzip = new Gzip({ level: 0, mtime: 0 }, (frame) => frames.push(frame));
  let hasEnded = false;
  return new ReadableStream({
    async pull(controller): Promise<void> {
      while (!frames.length && !hasEnded) {
        const step = await reader.read().catch(() => undefined);
        hasEnded = !step || step.done;
        if (step) gzip.push(step.value ?? new Uint8Array(0), step.done);
        else {
          gzip.flush();
          frames.push(BAD_BLOCK.slice());
        }
      }
      for (const frame of frames.splice(0)) controller.enqueue(frame);
      if (hasEnded) controller.close();
    },
    cancel: () => reader.cancel(),
  }, { highWaterMark: 0 });
}
