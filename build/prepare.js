// npm's way into the build. Node 20 runs no TypeScript, so build.ts is bundled first.
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const bundle = new URL("../build.generated.mjs", import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL("../build.ts", import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
});
try {
  await import(bundle.href);
} finally {
  rmSync(bundle);
}
