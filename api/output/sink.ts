/** Where output goes. */
export interface Sink {
  /**
   * Takes bytes that are only lent: it must use or copy them before it returns.
   * It returns a promise when the writer should wait, and throws or rejects when nobody is reading any more.
   */
  write(bytes: Uint8Array): void | Promise<void>;
}

const encoder = new TextEncoder();

export function writeText(sink: Sink, text: string): void | Promise<void> {
  if (text) return sink.write(encoder.encode(text));
}
