// The two generated modules that the library needs: the compiled core, and the built-in definitions.
import asc from "assemblyscript/asc";
import { Catalog } from "../api/schema/catalog.ts";
import { addDefinitions } from "../api/schema/load.ts";

/** Writes through a temporary file, so that a process that starts meanwhile never reads half of it. */
async function replace(path: string, contents: Uint8Array | string): Promise<void> {
  const temporary = `${path}.${Deno.pid}.generated.tmp`;
  await Deno.writeFile(temporary, typeof contents === "string" ? new TextEncoder().encode(contents) : contents);
  await Deno.rename(temporary, path);
}

/** Compiles core-as/ to dist/c1219.wasm, and inlines the same bytes for the library. */
export async function compileCore(): Promise<void> {
  let wasm: Uint8Array | undefined;
  const { error, stderr } = await asc.main(["--config", "asconfig.json"], {
    writeFile: (_name, contents) => void (wasm = contents as Uint8Array),
  });
  if (error || !wasm || stderr.toString()) throw new Error(`asc: ${stderr.toString() || error?.message}`);
  await Deno.mkdir("dist", { recursive: true });
  await replace("dist/c1219.wasm", wasm);
  await replace("api/core/wasm.generated.ts", `export const WASM_BASE64: string = "${wasm.toBase64()}";\n`);
}

/** Checks api/tables/*.tdl, and cuts them into declarations, so that a run parses only those that it uses. */
export async function cutDefinitions(): Promise<void> {
  const decades = [...Deno.readDirSync("api/tables")].map(({ name }) => name).filter((name) =>
    /^decade\d+\.tdl$/.test(name)
  );
  const files = ["types.tdl", ...decades.sort()].map((name) => `api/tables/${name}`);
  const { entries } = addDefinitions(
    new Catalog([]),
    files.map((name) => ({ name, text: Deno.readTextFileSync(name) })),
  );
  await replace(
    "api/tables/standard.generated.ts",
    `import type { BuiltIn } from "../schema/catalog.ts";\nexport const STANDARD: BuiltIn[] = ${
      JSON.stringify(entries)
    };\n`,
  );
}
