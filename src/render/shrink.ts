// Encodes a scene within its limits, giving up frames, width or colours where the spec allows it.
import { encodeFrames, TooLargeError } from '../encode/encode.ts';
import type { Encoded, EncodeOptions, FrameReader } from '../encode/types.ts';
import type { Encoding } from '../spec/types.ts';
import { narrow } from './downscale.ts';
import type { Scene } from './scene.ts';
import { thinTimeline, totalSeconds } from './timeline.ts';

/** Beyond this loss, a smaller or choppier picture looks better than a noisier one. */
const TOLERABLE_LOSS = 200;
/** About how many `colours = 'auto'` uses, as a start for halving. */
const AUTO_COLOURS = 128;
const LEAST = { fps: 5, width: 16, colours: 8 };

/** What is left of the GIF. */
interface Allowance {
  readonly frames: number;
  readonly width: number;
  readonly colours: number | 'auto';
}

const SPEC_NAMES = { frames: 'fps', width: 'width', colours: 'colours' } as const;

/** What one step leaves of each, and about what it leaves of the size. */
const STEPS = {
  frames: { left: 0.85, size: 0.88 },
  width: { left: 0.92, size: 0.87 },
  colours: { left: 0.5, size: 0.93 },
};

export interface Shrunk extends Encoded {
  readonly reader: FrameReader;
  readonly gaveWay: readonly string[];
}

export async function encodeWithin(
  scene: Scene,
  encoding: Encoding,
  options: EncodeOptions,
): Promise<Shrunk> {
  const seconds = totalSeconds(scene.timeline);
  const whole: Allowance = {
    frames: scene.timeline.length,
    width: scene.footage.width,
    colours: encoding.colours,
  };
  const encode = async (allowance: Allowance, changes: EncodeOptions = {}): Promise<Shrunk> => {
    const timeline = thinTimeline(scene.timeline, allowance.frames);
    const reader = narrow(scene.reader(timeline), allowance.width);
    const weightedFrames = options.weightedFrames?.map((index) =>
      Math.floor((index * timeline.length) / whole.frames),
    );
    const encoded = await encodeFrames(reader, {
      ...options,
      colours: allowance.colours,
      weightedFrames,
      ...changes,
    });
    return { ...encoded, reader, gaveWay: describe(whole, allowance, seconds) };
  };

  let allowance = { ...whole, frames: Math.min(whole.frames, encoding.maxFrames ?? Infinity) };
  const { maxBytes, loss } = options;
  if (maxBytes === undefined || encoding.shrink.length === 0) return encode(allowance);
  const tolerable = Math.max(TOLERABLE_LOSS, typeof loss === 'number' ? loss : 0);
  const first = await encode(allowance).catch((thrown) => {
    if (!(thrown instanceof TooLargeError)) throw thrown;
  });
  if (first && first.loss <= tolerable) return first;

  const ladder = descend(allowance, encoding.shrink, seconds);
  let step = ladder.next();
  while (!step.done) {
    let size = (await encode(allowance, { loss: tolerable, maxBytes: undefined })).bytes.length;
    if (size <= maxBytes) break;
    // Takes as many steps as should be enough, before measuring again.
    for (; size > maxBytes && !step.done; step = ladder.next()) {
      allowance = step.value.allowance;
      size *= step.value.size;
    }
  }
  return encode(allowance);
}

/** Frames and width take turns, so that neither suffers alone. Colours go last, as they save the least. */
function* descend(
  start: Allowance,
  allowed: Encoding['shrink'],
  seconds: number,
): Generator<{ allowance: Allowance; size: number }> {
  const least = { ...LEAST, frames: Math.max(2, Math.ceil(LEAST.fps * seconds)) };
  let allowance = start;
  const amount = (name: keyof Allowance): number => Number(allowance[name]) || AUTO_COLOURS;
  for (const names of [['frames', 'width'], ['colours']] as const) {
    const open = (): (keyof Allowance)[] =>
      names.filter((name) => allowed.includes(SPEC_NAMES[name]) && amount(name) > least[name]);
    while (open().length > 0) {
      for (const name of open()) {
        allowance = {
          ...allowance,
          [name]: Math.max(least[name], Math.floor(amount(name) * STEPS[name].left)),
        };
        yield { allowance, size: STEPS[name].size };
      }
    }
  }
}

function describe(whole: Allowance, left: Allowance, seconds: number): string[] {
  const spoken = (allowance: Allowance, name: keyof Allowance): number | 'auto' =>
    name === 'frames' ? Number((allowance.frames / seconds).toFixed(1)) : allowance[name];
  return (['frames', 'width', 'colours'] as const)
    .filter((name) => left[name] !== whole[name])
    .map((name) => `${SPEC_NAMES[name]} ${spoken(whole, name)} → ${spoken(left, name)}`);
}
