// Replies that are sent a part at a time.
import { createReadStream, statSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { diagnose } from '../../system/diagnostic.ts';
import type { Failure } from '../protocol/footage.ts';
import type { Reply } from './http.ts';

/** Sends each value as a line of JSON, as soon as it is made. */
export function linesReply<Line>(produce: (send: (line: Line) => void) => Promise<unknown>): Reply {
  const body = new PassThrough();
  const send = (line: Line | Failure): void => void body.write(`${JSON.stringify(line)}\n`);
  produce(send)
    .catch((thrown) => body.destroyed || send({ error: diagnose(thrown)[0].message }))
    .finally(() => body.end())
    .catch(() => body.destroy());
  return { type: 'application/x-ndjson', body };
}

/** The part of a file that a `Range` header asks for. Any other form than one range of bytes gives the whole file. */
export function rangeReply(path: string, type: string, range: string | undefined): Reply {
  const { size } = statSync(path);
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/.exec(range ?? '') ?? [];
  const isPart = first !== '' || last !== '';
  // With no first position, the other number counts from the end.
  const start = first === '' && isPart ? Math.max(0, size - Number(last)) : Number(first);
  const end = first === '' || last === '' ? size - 1 : Math.min(Number(last), size - 1);
  if (size === 0 && !isPart) return { type, body: '' };
  if (start > end) return { status: 416, type, headers: { 'Content-Range': `bytes */${size}` }, body: '' };
  return {
    status: isPart ? 206 : 200,
    type,
    headers: {
      'Accept-Ranges': 'bytes',
      'Content-Length': String(end - start + 1),
      ...(isPart && { 'Content-Range': `bytes ${start}-${end}/${size}` }),
    },
    body: createReadStream(path, { start, end }),
  };
}
