// Preloaded into a measured process. Linux knows the true peak; elsewhere the size at exit stands in for it.
addEventListener("unload", () => {
  const status = Deno.build.os === "linux" ? Deno.readTextFileSync("/proc/self/status") : "";
  console.error(`peak ${Number(/VmHWM:\s*(\d+)/.exec(status)?.[1]) * 1024 || Deno.memoryUsage().rss}`);
});
