import { assert, assertEquals } from "@std/assert";
import { Validator } from "@seriousme/openapi-schema-validator";
import { createApp } from "c1219/http";
import { COMMANDS } from "../../api/commands/mod.ts";

const documentOf = async (options) => await (await createApp(options).request("/openapi.json")).json();

Deno.test("the document is valid OpenAPI 3.1, and its references resolve", async () => {
  const validator = new Validator();
  assertEquals(await validator.validate(await documentOf({ token: "t" })), { valid: true });
  assertEquals(validator.version, "3.1");
  const { responses } = validator.resolveRefs().paths["/v1/intervals"].post;
  assert(responses[422].content["application/problem+json"].schema.allOf[1].required.includes("code"));
});

Deno.test("the document has every command with its options, and the token only if there is one", async () => {
  const { paths, security } = await documentOf();
  for (const { name, options, formats } of COMMANDS) {
    const parameters = new Map(paths[`/v1/${name}`].post.parameters.map((one) => [one.name, one]));
    assertEquals(parameters.get("format").schema.enum, formats);
    for (const option of options) assertEquals(parameters.get(option.name).required, option.isRequired);
    assert(parameters.has("envelope") && !parameters.has("out"));
  }
  assertEquals([security, (await documentOf({ token: "t" })).security], [[], [{ bearer: [] }]]);
});
