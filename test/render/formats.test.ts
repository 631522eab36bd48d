import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, loadImage } from '@napi-rs/canvas';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { encodeFormat } from '../../src/render/formats/formats.ts';
import { FFMPEG_BUILDS, OLD_FFMPEG } from '../support/ffmpeg.ts';
import { distance, makeContext, render } from '../support/footage.ts';
import { makeFolder } from '../support/project.ts';

const awkwardName = 'it: 100%d.tmp'.replace(':', process.platform === 'win32' ? '' : ':');
const path = join(makeFolder(), awkwardName);
const cacheDir = join(makeFolder(), awkwardName);
const writeFormat = async (format, reader, plays) =>
  writeFileSync(path, await encodeFormat(format, reader, plays, makeContext({}, { folders: { cacheDir } })));
const COLOURS = [
  [220, 120, 40],
  [30, 160, 90],
  [60, 70, 230],
  [200, 200, 30],
];

// Flat colours, with nothing in the leftmost eight columns.
const frames = (delaysCs = [3, 4, 50, 120]) => ({
  width: 33,
  height: 17,
  delaysCs,
  hasAlpha: true,
  read(index, rgba) {
    for (let at = 0; at < 33 * 17; at++) rgba.set([...COLOURS[index], at % 33 < 8 ? 0 : 255], at * 4);
  },
});

describe.each(FFMPEG_BUILDS)('$name', (build) => {
  beforeAll(() => void vi.stubEnv('FFMPEG_PATH', build.path));

  test('writes a WebP with its delays, loop count, colours and alpha', async () => {
    await writeFormat('webp', frames(), 3);
    const bytes = readFileSync(path);
    const text = bytes.toString('latin1');
    expect([...text.matchAll(/ANMF/g)].map(({ index }) => bytes.readUIntLE(index + 20, 3))).toEqual([
      30, 40, 500, 1200,
    ]);
    expect(bytes.readUInt16LE(text.indexOf('ANIM') + 12)).toBe(3);
    const image = await loadImage(bytes);
    const pen = createCanvas(image.width, image.height).getContext('2d');
    pen.drawImage(image, 0, 0);
    expect([image.width, image.height, pen.getImageData(2, 8, 1, 1).data[3]]).toEqual([33, 17, 0]);
    expect(distance(pen.getImageData(24, 8, 1, 1).data, [...COLOURS[0], 255])).toBeLessThan(6);
  });

  test('writes an MP4 of even size, with its timing and tagged colours, on white', async () => {
    await writeFormat('mp4', frames(), 'forever');
    const bytes = readFileSync(path);
    expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));
    expect(spawnSync(OLD_FFMPEG, ['-i', `file:${path}`]).stderr.toString()).toMatch(
      /h264.*yuv420p\(tv, bt709\), 34x18/,
    );
    const played = await render(path, {}, { fps: 'original' });
    expect(played.frames.map(({ seconds }) => Math.round(seconds * 100))).toEqual([3, 4, 50, 120]);
    for (const [index, frame] of played.frames.entries()) {
      expect(distance(frame.pixel(33, 17), COLOURS[index])).toBeLessThan(8);
      expect(distance(frame.pixel(2, 8), [255, 255, 255])).toBeLessThan(8);
    }
    await writeFormat('mp4', frames(), 'forever');
    expect(readFileSync(path).equals(bytes)).toBe(true);
  });

  test.each(['webp', 'mp4'])(
    'writes one frame as %s, and nothing when a frame cannot be read',
    async (format) => {
      await writeFormat(format, frames([10]), 1);
      expect(readFileSync(path).toString('latin1', 0, 12)).toMatch(/WEBP|ftyp/);
      const writing = writeFormat(format, frames([5, 5, 5, 5, 5]), 1);
      await expect(writing).rejects.toThrow(TypeError);
      expect(readdirSync(cacheDir)).toEqual([]);
    },
  );
});

test.skipIf(process.platform === 'win32')(
  'with no libwebp_anim, each frame of a WebP replaces the last',
  async () => {
    const wrapper = join(makeFolder(), 'ffmpeg');
    const script = `const args = process.argv.slice(2);
    if (args.includes('webp')) args[args.indexOf('webp')] = 'libwebp';
    process.exit(require('child_process').spawnSync(${JSON.stringify(OLD_FFMPEG)}, args, { stdio: 'inherit' }).status);`;
    writeFileSync(wrapper, `#!${process.execPath}\n${script}`, { mode: 0o755 });
    vi.stubEnv('FFMPEG_PATH', wrapper);
    await writeFormat('webp', frames(), 3);
    const bytes = readFileSync(path);
    const chunks = [...bytes.toString('latin1').matchAll(/ANMF/g)];
    const DO_NOT_BLEND = 2;
    expect(chunks.map(({ index }) => [bytes.readUIntLE(index + 20, 3), bytes[index + 23]])).toEqual(
      [30, 40, 500, 1200].map((ms) => [ms, DO_NOT_BLEND]),
    );
  },
);
