// The little of Cloudflare's interfaces that the Worker uses.

export interface StoredObject {
  etag: string;
  customMetadata?: Record<string, string>;
  body: ReadableStream<Uint8Array>;
}

export interface PutOptions {
  httpMetadata: { contentType: string };
  customMetadata: Record<string, string>;
}

export interface UploadedPart {
  partNumber: number;
  etag: string;
}

export interface MultipartUpload {
  uploadPart(partNumber: number, bytes: Uint8Array): Promise<UploadedPart>;
  complete(parts: UploadedPart[]): Promise<unknown>;
  abort(): Promise<void>;
}

export interface Bucket {
  head(key: string): Promise<object | null>;
  get(key: string): Promise<StoredObject | null>;
  put(key: string, bytes: Uint8Array | string, options: PutOptions): Promise<unknown>;
  createMultipartUpload(key: string, options: PutOptions): Promise<MultipartUpload>;
}

export interface QueueMessage {
  id: string;
  body: unknown;
  attempts: number;
  ack(): void;
  retry(options: { delaySeconds: number }): void;
}

/** The Worker's bindings. The API needs none of them; the queue's consumer needs `DUMPS`. */
export interface Env {
  /** The bucket whose notifications are on the queue. */
  DUMPS?: Bucket;
  /** Where results go; `DUMPS` if there is none. */
  READINGS?: Bucket;
  /** The bearer token. Without it the API is open. */
  C1219_TOKEN?: string;
  /** The origins whose pages may call the API, with commas between. */
  C1219_ORIGINS?: string;
  /** The text of definitions. */
  C1219_TDL?: string;
  /** `true` lets a request ask for passwords and keys. */
  C1219_ALLOW_SECRETS?: string | boolean;
  /** What is done to each object, as a route's last part: `intervals?format=parquet&zone=America/Chicago`. */
  C1219_JOB?: string;
}
