// The CLI on Deno, from a checkout. It builds the core and the definitions first if they are not there yet.
import { denoHost } from "./host_deno.ts";

const root = new URL("..", import.meta.url);
const generated = ["api/core/wasm.generated.ts", "api/tables/standard.generated.ts"];

if (root.protocol === "file:" && generated.some((path) => isMissing(new URL(path, root)))) build();
const { main } = await import("./run.ts");
await main(denoHost);

function isMissing(file: URL): boolean {
  try {
    return !Deno.statSync(file);
  } catch (error) {
    return error instanceof Deno.errors.NotFound;
  }
}

function build(): void {
  try {
    const task = new Deno.Command(Deno.execPath(), {
      args: ["task", "--quiet", "build:core"],
      cwd: root,
      stdout: "null",
    });
    if (task.outputSync().success) return;
  } catch {
    // Without leave to run a program, the user has to.
  }
  console.error("error: the core is not built yet; run `deno task build` in the checkout first");
  Deno.exit(1);
}
