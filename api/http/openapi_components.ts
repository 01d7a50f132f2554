// The parts of the OpenAPI document that all commands share.
import { PROBLEM_TYPE } from "./problem.ts";
import { STREAMED_HEADER, WARNING_COUNT_HEADER, WARNINGS_HEADER } from "./tally.ts";

export function reference(kind: string, name: string): object {
  return { $ref: `#/components/${kind}/${name}` };
}

export const PROBLEMS = {
  400: "An option is wrong, or the body was cut short.",
  401: "The token is missing or wrong.",
  403: "The server withholds passwords and keys.",
  406: "No format of the command is acceptable.",
  408: "The body stopped arriving.",
  413: "A dump, its decompressed size or the definitions pass a limit.",
  422: "A meter or a definition could not be decoded, or a range is too long.",
  500: "A fault of the server's own.",
};

const [STRING, INTEGER] = [{ type: "string" }, { type: "integer" }];
const NOTE = reference("schemas", "Note");
const COUNTS = { meters: INTEGER, errorCount: INTEGER, warningCount: INTEGER };

function object(description: string, required: object, optional?: object): object {
  return { type: "object", description, required: Object.keys(required), properties: { ...required, ...optional } };
}

export const COMPONENTS = {
  securitySchemes: { bearer: { type: "http", scheme: "bearer" } },
  headers: {
    [WARNING_COUNT_HEADER]: { description: "The number of warnings.", schema: INTEGER },
    [WARNINGS_HEADER]: { description: "The warnings that fit, as a JSON array of strings.", schema: STRING },
    [STREAMED_HEADER]: {
      description: "The answer began before the work ended, so the headers lack any later warnings; see `envelope`.",
      schema: { const: "true" },
    },
  },
  responses: Object.fromEntries(
    Object.entries(PROBLEMS).map(([status, description]) => [
      status,
      { description, content: { [PROBLEM_TYPE]: { schema: reference("schemas", "Problem") } } },
    ]),
  ),
  schemas: {
    Note: object("A warning, or an error with its stable code.", { detail: STRING }, {
      code: STRING,
      meter: STRING,
      table: STRING,
      path: STRING,
      offset: INTEGER,
    }),
    Problem: {
      allOf: [
        NOTE,
        object("RFC 9457, with the first errors and warnings.", { title: STRING, status: INTEGER, code: STRING }, {
          ...COUNTS,
          type: STRING,
          hint: STRING,
          errors: { type: "array", items: NOTE },
          warnings: { type: "array", items: NOTE },
        }),
      ],
    },
    Record: {
      oneOf: [
        object("The next part of the output: `text`, or `base64` for a binary format.", { type: { const: "data" } }, {
          text: STRING,
          base64: STRING,
        }),
        { allOf: [NOTE, object("A message.", { type: { enum: ["warning", "error"] } })] },
        object("The last record. An answer without it is incomplete.", {
          type: { const: "end" },
          ok: { type: "boolean" },
          written: INTEGER,
          ...COUNTS,
        }),
      ],
    },
  },
};
