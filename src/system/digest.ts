import { createHash } from 'node:crypto';

/** Short enough for a file's name. Build records hold these, so it must never change. */
export function digest(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 32);
}
