import type { Descriptor, Host } from "./host.ts";

function descriptor(file: Partial<Pick<Deno.FsFile, "readSync" | "writeSync" | "close">>): Descriptor {
  return {
    read: (buffer) => file.readSync!(buffer) ?? 0,
    write: (bytes) => file.writeSync!(bytes),
    close: () => file.close!(),
  };
}

export const denoHost: Host = {
  args: Deno.args,
  stdin: descriptor(Deno.stdin),
  stdout: descriptor(Deno.stdout),
  stderr: descriptor(Deno.stderr),
  isTerminal: (stream) => Deno[stream].isTerminal(),
  open: (path) => descriptor(Deno.openSync(path)),
  create: (path, mode) => descriptor(Deno.openSync(path, { write: true, create: true, truncate: true, mode })),
  stat(path) {
    try {
      const { isFile, isDirectory, mode } = Deno.statSync(path);
      return { isFile, isDirectory, mode: mode ?? undefined };
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return undefined;
      throw error;
    }
  },
  realPath: (path) => Deno.realPathSync(path),
  list: (folder) => Array.from(Deno.readDirSync(folder), ({ name }) => name),
  rename: (from, to) => Deno.renameSync(from, to),
  remove: (path) => Deno.removeSync(path),
  onSignal(action) {
    Deno.addSignalListener("SIGINT", () => action(2));
    if (Deno.build.os !== "windows") Deno.addSignalListener("SIGTERM", () => action(15));
  },
  variable: (name) => Deno.env.get(name),
  listen: async (...args) => (await import("./listen_deno.ts")).listen(...args),
  exit: (status) => Deno.exit(status),
};
