// Builds the project. With the argument `core`, it builds only what running from the source needs.
import { compileCore, cutDefinitions } from "./build/generate.ts";

Deno.chdir(import.meta.dirname!);
await cutDefinitions();
await compileCore();
