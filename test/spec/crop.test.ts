import { expect, test } from 'vitest';
import { specLoader, VIDEO } from '../support/spec.ts';

const { load } = specLoader();

test.each([
  ["'16:9'", "aspect = '16:9'"],
  ["'9x16'", "aspect = '9:16'"],
  ["'1:1:0:0'", "aspect = '1:1'"],
  ['{ width = 4, height = 3 }', "aspect = '4:3'"],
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
