// One HTTP request that may take any time, as long as it keeps moving.
// Node's `fetch` cannot do this: it reports no upload progress, and gives up after 300 s without response headers.
import { type ClientRequest, request as httpRequest, type IncomingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';

export interface HttpRequest {
  readonly method: string;
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: Uint8Array;
}

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

export interface StallLimits {
  /** How long nothing may move. */
  readonly idleMs: number;
  /** Bytes in the system's send buffer leave it unseen. They are given the time that they need at this rate. */
  readonly minBytesPerMs: number;
}

export class StallError extends Error {}

const DEFAULT_LIMITS: StallLimits = { idleMs: 60_000, minBytesPerMs: 10 };
/** Linux's default limit for a socket's send buffer. */
const MAX_BUFFERED_BYTES = 4 * 1024 * 1024;
const CHUNK_BYTES = 64 * 1024;

/** Redirects are not followed. Rejects with a `StallError` if the request stops moving. */
export function exchange(
  { method, url, headers, body }: HttpRequest,
  { idleMs, minBytesPerMs }: StallLimits = DEFAULT_LIMITS,
): Promise<HttpResponse> {
  let timer: NodeJS.Timeout | undefined;
  let isSettled = false;
  const start = url.startsWith('https:') ? httpsRequest : httpRequest;
  const request = start(url, {
    method,
    headers: { 'user-agent': 'gifbuild', ...headers, ...(body && { 'content-length': body.length }) },
  });

  return new Promise<HttpResponse>((resolve, reject) => {
    const restartTimer = (bufferedBytes: number): void => {
      clearTimeout(timer);
      if (isSettled) return;
      const limitMs = idleMs + Math.min(bufferedBytes, MAX_BUFFERED_BYTES) / minBytesPerMs;
      timer = setTimeout(() => {
        reject(new StallError(`nothing moved for ${Math.round(limitMs / 1000)} s`));
        request.destroy();
      }, limitMs);
    };
    request.on('error', reject);
    request.on('response', (response) => {
      const chunks: Buffer[] = [];
      restartTimer(0);
      response.on('error', reject);
      response.on('data', (chunk) => {
        chunks.push(chunk);
        restartTimer(0);
      });
      response.on('end', () => {
        const { statusCode: status = 0, statusMessage: statusText = '' } = response;
        resolve({ status, statusText, headers: response.headers, text: Buffer.concat(chunks).toString() });
        // A server may refuse an upload before it has read all of it.
        if (!request.writableEnded) request.destroy();
      });
    });
    restartTimer(0);
    writeInChunks(request, body ?? new Uint8Array(), restartTimer);
  }).finally(() => {
    isSettled = true;
    clearTimeout(timer);
  });
}

/** Writes each chunk only when the system has taken the one before, which is how progress can be seen. */
function writeInChunks(
  request: ClientRequest,
  body: Uint8Array,
  onProgress: (sentBytes: number) => void,
): void {
  const writeFrom = (offset: number): void => {
    if (offset === body.length) return void request.end();
    const end = Math.min(offset + CHUNK_BYTES, body.length);
    request.write(body.subarray(offset, end), (error) => {
      if (error || request.destroyed) return;
      onProgress(end);
      writeFrom(end);
    });
  };
  writeFrom(0);
}
