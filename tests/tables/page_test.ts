import { assert, assertEquals } from "@std/assert";
import { PAGE, tablesPage } from "./page.ts";
import { decoded } from "./support.ts";

Deno.test("docs/tables.md is current", () => {
  assert(Deno.readTextFileSync(PAGE) === tablesPage(), "it is stale; run: deno run -A tests/tables/page.ts");
});

Deno.test("every table has a source mark, and every table and field a description", () => {
  assertEquals(tablesPage().match(/^\| ST\d+ \| \w+ \| {2}\|.*|^.*(\| {2}\||undefined.*)$/gm), null);
});

Deno.test("the worked table in docs/definitions.md decodes as the page says", () => {
  const page = Deno.readTextFileSync(new URL("definitions.md", PAGE));
  const [tdl, json] = ["pascal", "json"].map((tag) => page.split(`\`\`\`${tag}\n`)[1].split("```")[0]);
  const table = JSON.parse(json);
  assertEquals(tdl, Deno.readTextFileSync(new URL("../examples/vendor.tdl", PAGE)));
  assertEquals(decoded({ MT5: table.hex }, { ni2: 8 }, { tdl }).tables.MT5, table);
});
