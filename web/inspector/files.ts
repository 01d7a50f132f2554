// What the user drops or chooses, as the commands' inputs; and files to save.
import { C1219Error } from "../../api/errors.ts";
import { rawTableOf } from "../../api/input/sniff.ts";
import type { Input, Source } from "../../api/input/source.ts";
import { decodeText } from "../../api/input/text.ts";
import type { DefinitionFile } from "../../api/schema/ast.ts";
import { h } from "../dom.ts";

/** A file, and the path of the folder that it came in, if it came in one. */
export interface Picked {
  file: File;
  folder: string;
}

const CHUNK = 2 ** 20;

function sourceOfFile(file: File): Source {
  return {
    name: file.name,
    async *chunks(): AsyncGenerator<Uint8Array> {
      for (let at = 0; at < file.size; at += CHUNK) {
        yield new Uint8Array(
          await file.slice(at, at + CHUNK).arrayBuffer().catch(() => {
            throw new C1219Error("input", `${file.name} has changed or gone since it was chosen; open it again`);
          }),
        );
      }
    },
  };
}

export function chosen(files: Iterable<File>): Picked[] {
  return [...files].map((file) => ({ file, folder: file.webkitRelativePath.split("/").slice(0, -1).join("/") }));
}

/** A drop's entries are gone once its event is over, so this must be called within it. */
export async function dropped({ items, files }: DataTransfer): Promise<Picked[]> {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some(({ isDirectory }) => isDirectory)) return chosen(files);
  return (await Promise.all(entries.map((entry) => walk(entry, "")))).flat();
}

async function walk(entry: FileSystemEntry, folder: string): Promise<Picked[]> {
  if (entry.isFile) {
    return [{
      folder,
      file: await new Promise((...ends) => (entry as FileSystemFileEntry).file(...ends)),
    }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: Picked[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (!batch.length) return found;
    for (const inner of batch) found.push(...await walk(inner, entry.fullPath));
  }
}

export async function definitionOf(file: File): Promise<DefinitionFile> {
  return { name: file.name, text: decodeText(new Uint8Array(await file.arrayBuffer())) };
}

/**
 * A folder with raw tables is one meter, whose other files are ignored; any other folder stands for its files.
 * Files called `.tdl` are definitions.
 */
export async function sortOut(picked: Picked[]): Promise<{ inputs: Input[]; definitions: DefinitionFile[] }> {
  const inputs: Input[] = [];
  const definitions: DefinitionFile[] = [];
  const raw = new Map<string, Source[]>();
  for (const { file, folder } of picked) if (folder && rawTableOf(file.name) !== undefined) raw.set(folder, []);
  const pathOf = ({ file, folder }: Picked): string => `${folder}/${file.name}`;
  for (const { file, folder } of picked.toSorted((a, b) => pathOf(a) < pathOf(b) ? -1 : 1)) {
    const files = raw.get(folder);
    if (/\.tdl$/i.test(file.name)) definitions.push(await definitionOf(file));
    else if (files) {
      if (files.push(sourceOfFile(file)) === 1) inputs.push({ name: folder.split("/").at(-1)!, files });
    } else if (!folder || !file.name.startsWith(".")) inputs.push(sourceOfFile(file));
  }
  return { inputs, definitions };
}

/** Has the browser save some bytes, and returns the name that it is asked to give them. */
export function save(stem: string, extension: string, parts: BlobPart[]): string {
  const download = `${stem.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 80)}.${extension}`;
  const href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  h("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return download;
}
