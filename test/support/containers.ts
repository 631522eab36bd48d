// Writes the container features that the old ffmpeg cannot.
import { ffmpeg } from './ffmpeg.ts';

function integers(...values) {
  const bytes = Buffer.alloc(values.length * 4);
  for (const [index, value] of values.entries()) bytes.writeInt32BE(value, index * 4);
  return bytes;
}

/**
 * Adds a clean aperture, and the display matrix `[a, b, c, d]`, to an H.264 MOV whose first track is the video and
 * whose `moov` comes last. `x` and `y` are offsets from the centre.
 */
export function withCleanAperture(mov, { width, height, x, y }, matrix = [1, 0, 0, 1]) {
  const clap = Buffer.concat([integers(40), Buffer.from('clap'), integers(width, 1, height, 1, x, 1, y, 1)]);
  const bytes = Buffer.from(mov);
  let at = bytes.lastIndexOf('moov');
  const matrixAt = bytes.indexOf('tkhd', at) + 44;
  const [a, b, c, d] = matrix.map((value) => value * 65536);
  integers(a, b, 0, c, d).copy(bytes, matrixAt);
  for (const type of ['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd', 'avc1']) {
    at = bytes.indexOf(type, at);
    bytes.writeUInt32BE(bytes.readUInt32BE(at - 4) + clap.length, at - 4);
  }
  at = bytes.indexOf('avcC', at) - 4;
  return Buffer.concat([bytes.subarray(0, at), clap, bytes.subarray(at)]);
}

function element(id, ...parts) {
  const body = Buffer.concat(
    parts.map((part) => (typeof part === 'number' ? integers(part) : Buffer.from(part))),
  );
  return Buffer.concat([Buffer.from(id, 'hex'), integers(0x10000000 + body.length), body]);
}

/** Two JPEG frames from a lavfi graph. `video` maps the IDs within Matroska's Video element to their values. */
export function makeMatroska(graph, video) {
  const jpeg = ffmpeg('-f', 'lavfi', '-i', graph, '-frames:v', 1, '-q:v', 1, '-f', 'mjpeg', '-');
  const fields = Object.entries(video).map(([id, value]) => element(id, value));
  const track = [element('d7', 1), element('83', 1), element('86', 'V_MJPEG'), element('23e383', 1e8)];
  const blocks = [0, 100].map((ms) => element('a3', [0x81, 0, ms, 0x80], jpeg));
  return Buffer.concat([
    element('1a45dfa3', element('4282', 'matroska')),
    element(
      '18538067',
      element('1549a966', element('2ad7b1', 1e6)),
      element('1654ae6b', element('ae', ...track, element('e0', ...fields))),
      element('1f43b675', element('e7', 0), ...blocks),
    ),
  ]);
}
