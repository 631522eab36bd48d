// Encodes a scene within its limits, giving up frames, width or colours where the spec allows it.
import { encodeFrames, TooLargeError } from '../encode/encode.ts';
import type { Encoded, EncodeOptions, FrameReader } from '../encode/types.ts';
import type { Encoding } from '../spec/types.ts';
import { downscale } from './downscale.ts';
import type { Scene } from './scene.ts';
import { thinTimeline, totalSeconds } from './timeline.ts';

/** Beyond this loss, a smaller or choppier picture looks better than a noisier one. */
const TOLERABLE_LOSS = 200;
/** About how many `colours = 'auto'` uses, as a start for halving. */
const AUTO_COLOURS = 128;
const FIRST_PASS_SHARE = 0.6;
const TRIAL_SHARE = 0.3;
const MINIMUM = { fps: 5, width: 16, colours: 8 };

/** The amounts that `shrink` may reduce. */
interface Dimensions {
  readonly frames: number;
  readonly width: number;
  readonly colours: number | 'auto';
}

const SPEC_NAMES = { frames: 'fps', width: 'width', colours: 'colours' } as const;

/** One step multiplies the amount by `left`, and the file size by about `size`. */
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
  const whole: Dimensions = {
    frames: scene.timeline.length,
    width: scene.footage.width,
    colours: encoding.colours,
  };
  // How many passes there will be is not known, so each takes a share of the progress that is left.
  let progress = 0;
  const encode = async (
    dimensions: Dimensions,
    share: number,
    changes: EncodeOptions = {},
  ): Promise<Shrunk> => {
    const before = progress;
    const onProgress = (fraction: number): void => {
      progress = 1 - (1 - before) * (1 - share * fraction);
      options.onProgress?.(progress);
    };
    const timeline = thinTimeline(scene.timeline, dimensions.frames);
    const reader = downscale(scene.reader(timeline), dimensions.width);
    const weightedFrames = options.weightedFrames?.map((index) =>
      Math.floor((index * timeline.length) / whole.frames),
    );
    const encoded = await encodeFrames(reader, {
      ...options,
      colours: dimensions.colours,
      weightedFrames,
      onProgress,
      ...changes,
    });
    return { ...encoded, reader, gaveWay: describe(whole, dimensions, seconds) };
  };

  let dimensions = withinTarget(whole, scene.footage.height, encoding);
  const { maxBytes, loss } = options;
  if (maxBytes === undefined || encoding.shrink.length === 0) return encode(dimensions, 1);
  const tolerable = Math.max(TOLERABLE_LOSS, typeof loss === 'number' ? loss : 0);
  const first = await encode(dimensions, FIRST_PASS_SHARE).catch((thrown) => {
    if (!(thrown instanceof TooLargeError)) throw thrown;
  });
  if (first && first.loss <= tolerable) {
    options.onProgress?.(1);
    return first;
  }

  const steps = reductions(dimensions, encoding.shrink, seconds);
  let step = steps.next();
  while (!step.done) {
    let size = (await encode(dimensions, TRIAL_SHARE, { loss: tolerable, maxBytes: undefined })).bytes.length;
    if (size <= maxBytes) break;
    // Takes as many steps as should be enough, before measuring again.
    for (; size > maxBytes && !step.done; step = steps.next()) {
      dimensions = step.value.dimensions;
      size *= step.value.size;
    }
  }
  return encode(dimensions, 1);
}

/** Meets a target's limits on frames and on width × height × frames. Frames give way, unless only the width may. */
function withinTarget(whole: Dimensions, height: number, encoding: Encoding): Dimensions {
  const { maxFrames = Infinity, maxTotalPixels = Infinity, shrink } = encoding;
  const frames = Math.min(whole.frames, maxFrames);
  if (shrink.includes('fps') || !shrink.includes('width')) {
    const affordableFrames = Math.max(1, Math.floor(maxTotalPixels / (whole.width * height)));
    return { ...whole, frames: Math.min(frames, affordableFrames) };
  }
  let { width } = whole;
  while (width > 1 && width * Math.ceil((height * width) / whole.width) * frames > maxTotalPixels) width--;
  return { ...whole, frames, width };
}

/** Frames and width take turns, so that neither suffers alone. Colours go last, as they save the least. */
function* reductions(
  start: Dimensions,
  allowed: Encoding['shrink'],
  seconds: number,
): Generator<{ dimensions: Dimensions; size: number }> {
  const minimum = { ...MINIMUM, frames: Math.max(2, Math.ceil(MINIMUM.fps * seconds)) };
  let dimensions = start;
  const amount = (name: keyof Dimensions): number => Number(dimensions[name]) || AUTO_COLOURS;
  for (const names of [['frames', 'width'], ['colours']] as const) {
    const open = (): (keyof Dimensions)[] =>
      names.filter((name) => allowed.includes(SPEC_NAMES[name]) && amount(name) > minimum[name]);
    while (open().length > 0) {
      for (const name of open()) {
        dimensions = {
          ...dimensions,
          [name]: Math.max(minimum[name], Math.floor(amount(name) * STEPS[name].left)),
        };
        yield { dimensions, size: STEPS[name].size };
      }
    }
  }
}

function describe(whole: Dimensions, left: Dimensions, seconds: number): string[] {
  const inSpecUnits = (dimensions: Dimensions, name: keyof Dimensions): number | 'auto' =>
    name === 'frames' ? Number((dimensions.frames / seconds).toFixed(1)) : dimensions[name];
  return (['frames', 'width', 'colours'] as const)
    .filter((name) => left[name] !== whole[name])
    .map((name) => `${SPEC_NAMES[name]} ${inSpecUnits(whole, name)} → ${inSpecUnits(left, name)}`);
}
