import { expect, test } from 'vitest';
import { specLoader, VIDEO } from '../support/spec.ts';

const { load } = specLoader();

test.each([
  ["'16:9'", "such as '1280:720'"],
  ["'9x16'", "such as '720:1280'"],
  ["'1:1:0:0'", "such as '720:720'"],
  ['{ width = 4, height = 3 }', "such as '960:720'"],
  ["'20:20:5:5'", 'size in pixels'],
  ["'600:1'", 'size in pixels'],
])('warns of crop = %s', (crop, remedy) => {
  expect(load(`${VIDEO}crop = ${crop}`).diagnostics).toMatchObject([
    { severity: 'warning', line: 3, remedy: expect.stringContaining(remedy) },
  ]);
});

test.each(["'64:36'", "'400:24'", "'16:16'\n[output]\nwidth = 'original'"])('accepts crop = %s', (crop) => {
  expect(load(`${VIDEO}crop = ${crop}`).diagnostics).toEqual([]);
});
