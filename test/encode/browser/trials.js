// What is asked of the encoder in a page, in a worker and in Node. Each trial takes the encoder's module.
import { camera, drawClip, screen, sprite } from './clips.ts';

const small = drawClip(camera, 64, 40, 6);
/** Large enough that rate control runs trials on sampled rows. */
const large = drawClip(camera, 160, 100, 32);

const CASES = [
  [small, {}],
  [small, { colours: 16, dither: 'floyd_steinberg', loss: 0, mode: 'full', plays: 3, comment: 'Olá' }],
  [small, { colours: 32, dither: 'bayer', loss: 60, mode: 'single', threads: 4 }],
  [small, { fixedColours: [[1, 2, 3]], weightedFrames: [2], rescue: 1, maxBytes: 3000 }],
  [drawClip(screen, 160, 96, 6), { colours: 64, dither: 'sierra2', maxBytes: 12_000 }],
  [drawClip(sprite, 62, 47, 5), {}],
  [large, { maxBytes: 70_000 }],
];

export async function results({ encodeGif, encodeFrames, quantise, TooLargeError }) {
  const { width, height, frames } = small;
  // This comes first, so that it cannot rely on an encoding to have compiled the kernels.
  const palette = quantise([frames[0].rgba], { colours: 20 });
  const read = (index, rgba, emphasis) => {
    rgba.set(frames[index].rgba);
    emphasis.fill(255, 0, width * 8);
  };
  const gifs = await Promise.all([
    ...CASES.map(([clip, options]) => encodeGif(clip, options)),
    encodeFrames({ width, height, hasAlpha: false, delaysCs: [5, 9, 30], read }, { loss: 100 }),
  ]);
  const refusal = await encodeGif(small, { maxBytes: 100 }).catch((fault) => fault);
  return {
    palette,
    gifs: gifs.map((gif) => ({ ...gif, bytes: gif.bytes.join() })),
    refusal: [refusal instanceof TooLargeError, refusal.smallestBytes, refusal.message],
  };
}

/** How an encoding shares its thread: whether timers run, progress is told, and a timer can abort it. */
export async function manners({ encodeGif }) {
  const progress = [];
  const seenByTimer = new Set();
  const timer = setInterval(() => seenByTimer.add(progress.length));
  await encodeGif(large, { onProgress: (fraction) => progress.push(fraction) });
  clearInterval(timer);

  const controller = new AbortController();
  const aborted = await encodeGif(large, {
    signal: controller.signal,
    onProgress: () => setTimeout(() => controller.abort()),
  }).catch((fault) => fault.name);
  return { progress, timerTurns: seenByTimer.size, aborted };
}
