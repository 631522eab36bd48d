// Properties that hold for any GIF, judged by an independent decoder.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toAnimation } from '../../src/edit/animation.ts';
import { coalesceAtJumps, unoptimise } from '../../src/edit/unoptimise.ts';
import { optimise } from '../../src/edit/write/optimise.ts';
import { serialise } from '../../src/edit/write/serialise.ts';
import { writeGif } from '../../src/gif/index.ts';
import { rawGifs } from '../support/gifs.ts';
import { view } from '../support/viewer.ts';

const seeded = { seed: 11, numRuns: 250 };
const gifs = rawGifs.map((raw) => ({
  ...raw,
  blocks: raw.blocks.map((block) => ({ ...block, interlaced: false })),
}));
const pictures = (bytes) => view(bytes).frames.map(({ rgba }) => Buffer.from(rgba).toString('hex'));

/** The pictures in turn, each with the time for which it stays. */
function timeline(bytes) {
  const runs = [];
  const delays = view(bytes).frames.map(({ delayCs }) => (delayCs < 2 ? 10 : delayCs));
  for (const [at, picture] of pictures(bytes).entries()) {
    if (runs.at(-1)?.picture !== picture) runs.push({ picture, cs: 0 });
    runs.at(-1).cs += delays[at];
  }
  return runs;
}

test.each([1, 2, 3])('-O%i changes nothing that a viewer sees', (level) => {
  const property = fc.property(gifs, fc.boolean(), (raw, careful) => {
    const optimised = optimise(toAnimation(raw), { level });
    expect(timeline(serialise(optimised, { level, careful }))).toEqual(timeline(writeGif(raw)));
  });
  fc.assert(property, seeded);
});

test('rewriting and unoptimising change nothing that a viewer sees', () => {
  const property = fc.property(gifs, (raw) => {
    const animation = toAnimation(raw);
    expect(pictures(serialise(animation))).toEqual(pictures(writeGif(raw)));
    expect(pictures(serialise(unoptimise(animation)))).toEqual(pictures(writeGif(raw)));
  });
  fc.assert(property, seeded);
});

test('frames picked in any order look as they did in place', () => {
  const property = fc.property(gifs, fc.array(fc.nat(), { minLength: 1, maxLength: 8 }), (raw, picks) => {
    const animation = toAnimation(raw);
    const order = picks.map((pick) => pick % raw.blocks.length);
    const mended = coalesceAtJumps(animation, order, () => {});
    const frames = order.map((index) => mended.get(index) ?? animation.frames[index]);
    const originals = pictures(writeGif(raw));
    expect(pictures(serialise({ ...animation, frames }))).toEqual(order.map((index) => originals[index]));
  });
  fc.assert(property, { ...seeded, numRuns: 1500 });
});
