// Mends, in place, what ffmpeg gets wrong in an animated WebP.
import { sum } from '../system/numbers.ts';

const RIFF_HEADER_BYTES = 12;
const CHUNK_HEADER_BYTES = 8;
/** Offsets in a frame's chunk. */
const DURATION_AT = 12;
const FLAGS_AT = 15;
const DURATION_BYTES = 3;
const DO_NOT_BLEND = 2;

function frameOffsets(webp: Buffer): number[] {
  const offsets: number[] = [];
  for (let at = RIFF_HEADER_BYTES; at + CHUNK_HEADER_BYTES <= webp.length; ) {
    if (webp.toString('latin1', at, at + 4) === 'ANMF') offsets.push(at + CHUNK_HEADER_BYTES);
    const size = webp.readUInt32LE(at + 4);
    at += CHUNK_HEADER_BYTES + size + (size % 2);
  }
  return offsets;
}

/** The last frame's duration is only guessed, so it is set here to make up the total. */
export function setLength(webp: Buffer, totalMs: number): void {
  const offsets = frameOffsets(webp).map((offset) => offset + DURATION_AT);
  const last = offsets.pop();
  if (last === undefined) return;
  const earlierMs = sum(offsets.map((offset) => webp.readUIntLE(offset, DURATION_BYTES)));
  webp.writeUIntLE(Math.min(totalMs - earlierMs, 256 ** DURATION_BYTES - 1), last, DURATION_BYTES);
}

/** For frames that are whole pictures: laid over one another, transparent ones would leave trails. */
export function stopBlending(webp: Buffer): void {
  for (const offset of frameOffsets(webp)) webp[offset + FLAGS_AT] |= DO_NOT_BLEND;
}
