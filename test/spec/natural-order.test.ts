import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortNaturally } from '../../src/spec/files/natural-order.ts';

function expectOrder(stems) {
  const names = stems.map((stem) => `${stem}.png`);
  expect(sortNaturally(names.toReversed())).toEqual(names);
  expect(sortNaturally(names.toSorted())).toEqual(names);
}

test.each([
  'a1|A2|a10|b',
  'shot|shot-0|shot-2|shot-10',
  'shot|shot (2)|shot (10)',
  'f_-001|f_-002',
  't_0|t_1e-05|t_0.05|t_0.1|t_0.25|t_0.5|t_1|t_1.5|t_10',
  '0,25|0,5|0,75',
  '0.05|0.10|0.5',
  't-2|t-1.5|t-0.25|t0|t0.5',
  '-10|-2|0|+1|3',
  'x=-10|x=-2',
  'scene1.2|scene1.9|scene1.10|scene1.11|scene2.1',
  'v1.2|v1.11',
  '1.2.9|1.2.10|1.11.0',
  'tile_1,2|tile_1,10|tile_2,1',
  'f.9|f.10',
  '2024-1-9|2024-01-10|2024-2-1',
  '31-12-2023|02-01-2024|01-02-2024',
  '12-31-2023|01-02-2024|02-01-2024',
  '02.01.2024|01.02.2024',
  '2024-01-05 at 12.30.00 AM|2024-01-05 at 9.05.01 AM|2024-01-05 at 12.01.00\u202fPM|2024-01-05 at 1.00.00\u202fPM',
])('orders %s', (stems) => expectOrder(stems.split('|')));

test('orders numbers as programs print them', () => {
  const values = fc.uniqueArray(fc.integer({ min: -3000, max: 3000 }), { maxLength: 12 });
  const printers = fc.constantFrom(String, (value) => value.toFixed(3));
  const property = fc.property(values, printers, (wholes, print) =>
    expectOrder(
      [...new Set([...wholes, 0])].sort((a, b) => a - b).map((whole) => `t_${print(whole / 1000)}_a`),
    ),
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
