// Bounded load on loopback, and what it costs a process.

const MOST_REQUESTS = 20_000;
const MOST_MILLISECONDS = 3000;
export const CONNECTIONS = 16;

export async function drain(response) {
  let size = 0;
  for await (const chunk of response.body) size += chunk.length;
  return size;
}

/** Posts `body` over and over. Every answer must be 200, and `size` bytes long. */
export async function hammer(url, body, size, milliseconds = MOST_MILLISECONDS) {
  const times = [];
  const start = performance.now();
  await Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    while (times.length < MOST_REQUESTS && performance.now() - start < milliseconds) {
      const sent = performance.now();
      const response = await fetch(url, { method: "POST", body, signal: AbortSignal.timeout(10_000) });
      const { byteLength } = await response.arrayBuffer();
      if (!response.ok || byteLength !== size) throw new Error(`${url}: ${response.status}, ${byteLength} bytes`);
      times.push(performance.now() - sent);
    }
  }));
  const rate = times.length * 1000 / (performance.now() - start);
  return { rate, p99: times.sort((a, b) => a - b)[Math.floor(times.length * 0.99)] };
}

/** Megabytes resident now and at most, and seconds of processor time, from Linux's /proc; NaN elsewhere. */
export function costOf(pid) {
  if (Deno.build.os !== "linux") return { resident: NaN, peak: NaN, seconds: NaN };
  const status = Deno.readTextFileSync(`/proc/${pid}/status`);
  const [resident, peak] = ["VmRSS", "VmHWM"].map((name) => status.match(`${name}:\\s*(\\d+)`)[1] * 1024 / 1e6);
  const [user, system] = Deno.readTextFileSync(`/proc/${pid}/stat`).split(") ")[1].split(" ").slice(11, 13);
  return { resident, peak, seconds: (Number(user) + Number(system)) / 100 };
}

/** The workerd that this process started. */
export function workerdPid() {
  const { stdout } = new Deno.Command("pgrep", { args: ["-n", "-P", `${Deno.pid}`, "workerd"] }).outputSync();
  return Number(new TextDecoder().decode(stdout));
}
