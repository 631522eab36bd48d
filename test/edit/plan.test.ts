import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OPTIONS } from '../../src/edit/arguments/options.ts';
import { planEdit } from '../../src/edit/arguments/plan.ts';
import { UsageError } from '../../src/system/diagnostic.ts';

const plan = (line) => planEdit(line.split(' '));

test.each([
  ['-bII', '--batch --info --info'],
  ['-cblah', '--comment blah'],
  ['-id5', '--interlace --delay=5'],
  ['--loop=3', '-l3'],
  ['--loopcount=0', '-l'],
  ['+l', '--no-loop'],
  ['--trans #000000', '-t 0/0/0'],
  ['--use-col=web', '--use-colormap web'],
  ['--flip-h', '--flip-horizontal'],
  ['--resize-w 9', '--resize 9x_'],
  ['--opt', '-O1'],
  ['--crop 1,2-4,6', '--crop 1,2+3x4'],
  ['-D2', '--disposal bg'],
  ['--extension n x', '--extension 0156 x'],
  ['--lossy', '--lossy=20'],
  ['--max-size 2KB', '--max-size=2048'],
])('%s means %s', (a, b) => expect(plan(`${a} a.gif`)).toEqual(plan(`${b} a.gif`)));

test.each([
  ['--lo', /ambiguous[\s\S]*--loopcount/],
  ['--sparkle', /no option --sparkle/],
  ['-z', /no option -z/],
  ['--transform-colormap cat', /--transform-colormap is not supported/],
  ['--delay', /needs a value/],
  ['--interlace=1', /takes no value/],
  ['-d 70000', /0 to 65535/],
  ['-k 1', /2 to 256/],
  ['--resize _x_', /above 0/],
  ['--dither=sparkle', /floyd-steinberg/],
  ['--max-size 1.5', /2mb/],
  ['a.gif -b', /too late/],
  ['-I -b a.gif', /-II/],
  ['a.gif --delete', /needs a frame selection/],
  ['a.gif --replace #0', /needs a GIF/],
])('%s is refused', (line, message) => expect(() => plan(line)).toThrow(message));

test('any command line gives a plan or a usage error', () => {
  const names = Object.keys(OPTIONS).filter((name) => name !== 'use-colormap');
  const words = fc.oneof(
    fc
      .tuple(fc.constantFrom('--', '--no-', '--same-'), fc.constantFrom(...names))
      .map((parts) => parts.join('')),
    fc.constantFrom('a.gif', '-', '#0', '#1-', '3', '4x_', '1,2', '#fff', '', 'constructor'),
    fc.stringMatching(/^[-+][a-zA-Z0-9]{1,3}$/),
  );
  const property = fc.property(fc.array(words, { maxLength: 6 }), (args) => {
    try {
      expect(planEdit(args).inputs.length).toBeGreaterThan(0);
    } catch (thrown) {
      expect(thrown).toBeInstanceOf(UsageError);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

test('the manual names every option', () => {
  const manual = readFileSync(new URL('../../docs/edit.md', import.meta.url), 'utf8');
  expect(
    Object.keys(OPTIONS).filter((name) => !new RegExp(`--(no-)?${name}(?![\\w-])`).test(manual)),
  ).toEqual([]);
});
