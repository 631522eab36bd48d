import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { exchange, StallError } from '../../src/site/publish/http.ts';
import { listen } from '../support/site.ts';

const MB = 1024 * 1024;
const NO_BUFFER_TIME = Number.POSITIVE_INFINITY;

async function put(bytes, limits, handler) {
  const { url, close } = await listen(handler);
  onTestFinished(close);
  return exchange({ method: 'PUT', url, headers: {}, body: new Uint8Array(bytes) }, limits);
}

test('an upload that keeps moving outlasts the limit', async () => {
  // The server pauses for 3.2 s in all, but never for long.
  const reply = await put(
    64 * MB,
    { idleMs: 2000, minBytesPerMs: NO_BUFFER_TIME },
    async (request, response) => {
      let received = 0;
      for await (const { length } of request) {
        received += length;
        if (received % MB < length) await sleep(50);
      }
      response.end(String(received));
    },
  );
  expect(reply).toMatchObject({ status: 200, text: String(64 * MB) });
});

test('bytes that wait in the send buffer are given time to leave', async () => {
  const reply = await put(20_000, { idleMs: 500, minBytesPerMs: 1 }, (request, response) => {
    setTimeout(() => request.resume().on('end', () => response.end('stored')), 1000);
  });
  expect(reply.text).toBe('stored');
});

test.each([
  ['stops reading', 32 * MB, () => {}],
  ['reads everything and never answers', 10, (request) => request.resume()],
  ['stops part of the way through its answer', 10, (_, response) => response.write('half')],
])('a request ends if the server %s', async (_name, bytes, handler) => {
  await expect(put(bytes, { idleMs: 200, minBytesPerMs: NO_BUFFER_TIME }, handler)).rejects.toThrow(
    StallError,
  );
});

test('a refusal that comes before the upload ends is heard', async () => {
  const reply = await put(32 * MB, undefined, (_, response) => response.writeHead(403).end('no'));
  expect(reply).toMatchObject({ status: 403, text: 'no' });
});
