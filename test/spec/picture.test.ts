import { expect, test } from 'vitest';
import { specLoader, VIDEO } from '../support/spec.ts';

const { load, picture } = specLoader();
const CLIP = '[[clip]]\nstart = 0\nend = 1\n';
const CROP = "crop = '64:48'\n";

test.each([
  ["aspect = 'wide'", 3, 'aspect cannot be'],
  ["aspect = '0:1'", 3, 'aspect cannot be'],
  ["aspect = '1:2:3'", 3, 'aspect cannot be'],
  ["aspect = '1000:1'", 3, '100 times'],
  ["crop = 'automatic'", 3, 'crop cannot be'],
  ["chroma_key = 'gren'", 3, 'chroma_key cannot be'],
  ["chroma_key = '#0f08'", 3, 'no transparency'],
  ["chroma_key = 'green'\nchroma_tolerance = 2", 4, 'chroma_tolerance cannot be'],
  ['chroma_tolerance = 0.2', 3, 'only with chroma_key'],
  [`${CLIP}crop = 'auto'\nzoom = 0.5`, 6, 'crop cannot be'],
  [`${CLIP}crop = '16:9'`, 6, 'not a ratio'],
  [`${CLIP}zoom = 0.5`, 6, 'nowhere to zoom'],
  [`${CLIP}${CROP}${CLIP}${CROP}zoom = 0.5`, 11, 'nowhere to zoom'],
  [`${CLIP}${CROP}zoom = -1`, 7, 'zoom cannot be'],
  [`${CLIP}${CROP}zoom = 0.6\nspeed = 2`, 7, 'only 0.5 s'],
  ['[output]\ncontrast = -1', 4, 'contrast cannot be'],
  ["[output]\nsaturation = 'lots'", 4, 'saturation cannot be'],
  ['[output]\nsharpen = 50', 4, 'sharpen cannot be'],
])('refuses %j', (keys, line, message) => {
  expect(load(VIDEO + keys).diagnostics).toMatchObject([
    { severity: 'error', line, message: expect.stringContaining(message) },
  ]);
});

test.each([
  ["aspect = '16:9'", { aspect: 16 / 9 }],
  ["aspect = '2.39:1'", { aspect: 2.39 }],
  ['aspect = 1.5', { aspect: 1.5 }],
  ["crop = 'Auto'", { crop: 'auto' }],
  ["chroma_key = 'Green'", { chromaKey: 'green' }],
  ["chroma_key = 'lime'", { chromaKey: [0, 255, 0] }],
  [
    `${CLIP}crop = { width = 64, height = 48, top = 2 }\nzoom = 1`,
    { clips: [{ crop: { top: 2 }, zoomSeconds: 1 }] },
  ],
])('reads %j', (keys, source) => {
  expect(picture(VIDEO + keys).source).toMatchObject(source);
});

test('values that change nothing leave the settings as they were', () => {
  const neutral = `${VIDEO}${CLIP}zoom = 0\n[output]\ncontrast = 1\nsaturation = 1\nsharpen = 0`;
  expect(JSON.stringify(picture(neutral))).toBe(JSON.stringify(picture(VIDEO + CLIP)));
});
