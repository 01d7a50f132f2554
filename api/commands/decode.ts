import { decodeMeter } from "../meter/document/decode.ts";
import { missingTable } from "../meter/tables.ts";
import { Documents } from "../output/documents.ts";
import { requireTableId } from "../table_id.ts";
import type { Job } from "./command.ts";
import { eachMeter } from "./each_meter.ts";
import { listOf } from "./options.ts";

export async function run(job: Job): Promise<void> {
  const wanted = job.given.has("table") ? listOf(job, "table").map(requireTableId) : undefined;
  const documents = new Documents(job.format, job.out);
  await eachMeter(job, (tables, name) => {
    const held = wanted?.filter((id) => tables.has(id) || void job.report.fail(name, missingTable(id)));
    if (held?.length === 0) return;
    const decoded = decodeMeter(tables, held);
    return () => documents.write(decoded);
  });
  await documents.end(job.report.meters);
}
