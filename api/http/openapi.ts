// The OpenAPI 3.1 document, from the commands' declarations.
import { type Command, isSwitch, type Option } from "../commands/command.ts";
import { COMMANDS } from "../commands/mod.ts";
import { VERSION } from "../version.ts";
import type { Config } from "./config.ts";
import { inputLimits } from "./inputs.ts";
import { essenceOf } from "./negotiate.ts";
import { COMPONENTS, PROBLEMS, reference } from "./openapi_components.ts";
import { HELD_BYTES } from "./outflow.ts";
import { parametersOf } from "./query.ts";

const BODIES: Record<Command["takes"], string> = {
  dumps: "A dump or a fleet in any form that the CLI reads, gzipped or not; the form is told from the content.",
  "two dumps": "Two dumps: two multipart parts, two lines of NDJSON, or a JSON array of two.",
  document: "Decoded fields as JSON: one document, an array, or one a line.",
  words: "The command's arguments, one a line.",
};

const DESCRIPTION = `Each route answers with the bytes that the command of the same name prints.

An answer of up to ${HELD_BYTES} bytes is sent when the work is done: if any meter failed, it is a problem document.
A larger one streams. If a meter fails after that, the other meters are still sent, then lines that start with
\`error:\`, and then the connection is broken, so that reading the body fails.

With \`envelope=true\` the answer is NDJSON of \`Record\`s, whatever the format. It holds the good meters' output and
every warning and error. Its status is 200 even if meters failed; its last record, \`end\`, says whether any did.`;

export function openApi(config: Config): object {
  const get = (operationId: string, summary: string): object => ({
    get: { operationId, summary, security: [], responses: { 200: { description: summary } } },
  });
  return {
    openapi: "3.1.0",
    info: { title: "c1219", version: VERSION, summary: "ANSI C12.19 meter tables as data", description: DESCRIPTION },
    // Relative to this document, so that it holds wherever the app is mounted.
    servers: [{ url: "." }],
    security: config.token ? [{ bearer: [] }] : [],
    paths: {
      ...Object.fromEntries(COMMANDS.map((command) => [`/v1/${command.name}`, { post: operation(command, config) }])),
      "/healthz": get("health", "The server is up"),
      "/openapi.json": get("openApi", "This document"),
    },
    components: COMPONENTS,
  };
}

function operation(command: Command, { limits }: Config): object {
  const { name, summary, takes, formats } = command;
  const files = { type: "array", items: { contentMediaType: "application/octet-stream" } };
  const most = `At most ${inputLimits(command, limits).dumpBytes} bytes${takes.endsWith("dumps") ? " a dump" : ""}.`;
  return {
    operationId: name,
    summary,
    parameters: parametersOf(command).map(parameter),
    requestBody: {
      description: `${BODIES[takes]} ${most} In a form, parts named tdl are definitions, and all others are input.`,
      required: takes !== "words",
      content: {
        [takes === "words" ? "text/plain" : "application/octet-stream"]: {},
        "multipart/form-data": { schema: { type: "object", properties: { file: files, tdl: files } } },
      },
    },
    responses: {
      200: {
        description: "What the CLI prints; with `envelope`, one `Record` a line.",
        headers: Object.fromEntries(Object.keys(COMPONENTS.headers).map((key) => [key, reference("headers", key)])),
        content: {
          ...Object.fromEntries(formats.map((format) => [essenceOf(format), {}])),
          [essenceOf("ndjson")]: { schema: { anyOf: [reference("schemas", "Record"), { type: "object" }] } },
        },
      },
      ...Object.fromEntries(Object.keys(PROBLEMS).map((status) => [status, reference("responses", status)])),
    },
  };
}

function parameter(option: Option): object {
  const { name, help, choices, isRepeatable, isRequired } = option;
  const one = isSwitch(option) ? { type: "boolean" } : { type: "string", enum: choices };
  const schema = isRepeatable ? { type: "array", items: one } : one;
  return { name, in: "query", description: help, required: isRequired, schema };
}
