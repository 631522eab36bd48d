// The TypeScript side of the kernels in `../kernels/`, whose source documents each function and buffer.
//
// Kernels pass data to each other through buffers in their memory, so the order of calls matters. `DATA_FLOW` says
// what each reads and writes, and a call throws if something that it reads is missing or has been overwritten.

/** Buffers that TypeScript fills or reads. Lower-case ones are planes, whose addresses depend on the frame's size. */
type BufferName =
  | 'DISPOSE_RECT'
  | 'DISTINCT'
  | 'DURATIONS'
  | 'FIXED'
  | 'FLAT_AREAS'
  | 'FLAT_COLOURS'
  | 'HISTOGRAM'
  | 'IMAGE_RECT'
  | 'PALETTE'
  | 'SAMPLE_CHANGES'
  | 'SAMPLE_CONTRASTS'
  | 'SAMPLE_PIXELS'
  | 'SAMPLE_WEIGHTS'
  | 'SHADES'
  | 'STROKE_COLOURS'
  | 'blockLabels'
  | 'changes'
  | 'denoised'
  | 'denoiseInput'
  | 'emphasis'
  | 'focus'
  | 'futureChanges'
  | 'masking'
  | 'output'
  | 'packedMasking'
  | 'previous'
  | 'screen'
  | 'source';

/** Those, and what only the kernels touch. */
type DataName =
  | BufferName
  | 'allowances'
  | 'blockLinks'
  | 'contrasts'
  | 'diffused'
  | 'flatLabels'
  | 'paletteIndex'
  | 'persistence'
  | 'rawMasking'
  | 'samples'
  | 'shadeLabels'
  | 'shades'
  | 'taps'
  | 'target'
  | 'unchanged'
  | 'weights';

/** Booleans cross as 0 and 1. */
interface KernelFunctions {
  measureChanges(isFirst: number, hasAlpha: number): void;
  countChangedColours(): number;
  takeSamples(firstStep: number, count: number, hasStrokes: number): number;
  listDistinctColours(): number;
  measureSoftness(): number;
  findDisposeRect(): number;
  findFlatAreas(): number;
  markFlatAreas(count: number): void;
  fillFlatAreas(): void;
  markStrokes(flatCount: number): void;
  countStrokeColours(): number;
  chooseShades(binCount: number, flatCount: number, tolerance: number): number;
  setShades(count: number, tolerance: number): void;
  labelShades(): void;
  computeMasking(): void;
  applyFocus(): void;
  packMasking(): void;
  unpackMasking(): void;
  startPersistence(last: number, ahead: number, lambda: number): void;
  extendPersistence(ahead: number, lambda: number): void;
  denoiseAhead(ahead: number, next: number, lambda: number): void;
  denoiseSource(lambda: number): void;
  computeWeights(): void;
  computeAllowances(lambda: number): void;
  clearSamples(): void;
  addSamples(count: number, stillWeight: number, movingWeight: number, flatCount: number): void;
  choosePalette(
    fixedCount: number,
    maxFree: number,
    lambda: number,
    paintedPixels: number,
    rounds: number,
  ): void;
  indexPalette(count: number): void;
  distanceToPalette(pixel: number): number;
  forceLocalPalette(fixedCount: number, maxFree: number, areaShare: number): void;
  tryLocalPalette(fixedCount: number, maxFree: number, lambda: number, areaShare: number): number;
  markUnchanged(): void;
  applyOrderedDither(amplitude: number): void;
  clearTaps(): void;
  addTap(right: number, down: number, share: number): void;
  encodeImage(lambda: number, isOnlyChanges: number): number;
}

interface Exports
  extends KernelFunctions,
    Record<BufferName | 'colourCount' | 'minCodeSize', { readonly value: number }> {
  readonly memory: WebAssembly.Memory;
  setSize(width: number, height: number): void;
}

interface DataFlow {
  readonly reads?: readonly DataName[];
  readonly writes?: readonly DataName[];
}

const DATA_FLOW: Readonly<Record<keyof KernelFunctions, DataFlow>> = {
  measureChanges: { reads: ['source', 'previous', 'masking'], writes: ['changes'] },
  countChangedColours: { reads: ['source', 'changes'], writes: ['HISTOGRAM'] },
  takeSamples: {
    reads: ['source', 'masking', 'changes', 'blockLabels', 'FLAT_AREAS'],
    writes: ['SAMPLE_PIXELS', 'SAMPLE_WEIGHTS', 'SAMPLE_CHANGES', 'SAMPLE_CONTRASTS'],
  },
  listDistinctColours: { reads: ['source'], writes: ['DISTINCT'] },
  measureSoftness: { reads: ['source'] },
  findDisposeRect: { reads: ['source', 'previous'], writes: ['DISPOSE_RECT'] },

  findFlatAreas: { reads: ['source', 'changes'], writes: ['FLAT_AREAS', 'blockLabels', 'blockLinks'] },
  markFlatAreas: { reads: ['source', 'emphasis', 'FLAT_COLOURS'], writes: ['blockLabels', 'flatLabels'] },
  fillFlatAreas: { reads: ['source', 'emphasis', 'flatLabels', 'paletteIndex'] },

  markStrokes: { reads: ['source', 'emphasis', 'FLAT_COLOURS', 'blockLabels'], writes: ['contrasts'] },
  countStrokeColours: { reads: ['source', 'changes', 'contrasts'], writes: ['STROKE_COLOURS'] },
  chooseShades: { reads: ['STROKE_COLOURS', 'SHADES'] },
  setShades: { reads: ['SHADES'], writes: ['shades'] },
  labelShades: { reads: ['source', 'emphasis', 'contrasts', 'shades', 'weights'], writes: ['shadeLabels'] },

  computeMasking: { reads: ['source'], writes: ['rawMasking', 'masking'] },
  applyFocus: { reads: ['masking', 'focus'] },
  packMasking: { reads: ['masking'], writes: ['packedMasking'] },
  unpackMasking: { reads: ['packedMasking'], writes: ['masking'] },
  startPersistence: { reads: ['futureChanges', 'DURATIONS'], writes: ['persistence'] },
  extendPersistence: { reads: ['persistence', 'futureChanges', 'DURATIONS'] },
  denoiseAhead: { reads: ['denoiseInput', 'denoised', 'persistence', 'masking', 'DURATIONS'] },
  denoiseSource: { reads: ['source', 'denoised', 'persistence', 'masking', 'DURATIONS'] },
  computeWeights: { reads: ['masking', 'persistence'], writes: ['weights'] },
  computeAllowances: { reads: ['changes'], writes: ['allowances'] },

  clearSamples: { writes: ['samples'] },
  addSamples: {
    reads: [
      'samples',
      'SAMPLE_PIXELS',
      'SAMPLE_WEIGHTS',
      'SAMPLE_CHANGES',
      'SAMPLE_CONTRASTS',
      'FLAT_COLOURS',
      'shades',
    ],
  },
  choosePalette: { reads: ['samples', 'FIXED'], writes: ['PALETTE', 'paletteIndex'] },
  indexPalette: { reads: ['PALETTE'], writes: ['paletteIndex'] },
  distanceToPalette: { reads: ['paletteIndex'] },
  forceLocalPalette: {
    reads: ['source', 'changes', 'weights', 'flatLabels', 'shades', 'FIXED'],
    writes: ['samples', 'PALETTE', 'paletteIndex'],
  },
  tryLocalPalette: {
    reads: ['source', 'changes', 'weights', 'flatLabels', 'shades', 'FIXED', 'paletteIndex'],
    writes: ['samples'],
  },

  markUnchanged: { reads: ['source', 'previous'], writes: ['unchanged'] },
  applyOrderedDither: { reads: ['source', 'emphasis'], writes: ['target'] },
  clearTaps: { writes: ['taps'] },
  addTap: { reads: ['taps'] },
  // When lossless it reads `unchanged` too, which the method `encodeImage` checks.
  encodeImage: {
    reads: [
      'target',
      'changes',
      'emphasis',
      'flatLabels',
      'shades',
      'weights',
      'allowances',
      'paletteIndex',
      'taps',
      'DISPOSE_RECT',
    ],
    writes: ['diffused', 'screen', 'output', 'IMAGE_RECT'],
  },
};

/** Planes that share their memory, as laid out in `../kernels/planes.ts`. Writing one destroys the others. */
const SHARED_REGIONS: readonly (readonly DataName[])[] = [
  ['source', 'target'],
  ['previous', 'denoised', 'unchanged', 'diffused'],
  ['denoiseInput', 'screen'],
  ['futureChanges', 'output'],
  ['focus', 'packedMasking'],
  ['masking', 'weights'],
  ['rawMasking', 'allowances'],
  ['blockLinks', 'flatLabels'],
  ['contrasts', 'shadeLabels'],
];

/** For each plane that shares its memory, the first name in its region. Other data is a region of its own. */
const REGION_OF: Readonly<Partial<Record<DataName, DataName>>> = Object.fromEntries(
  SHARED_REGIONS.flatMap((region) => region.map((name) => [name, region[0]])),
);

/** A rectangle in pixels. `right` and `bottom` are exclusive. */
export type Edges = readonly [left: number, top: number, right: number, bottom: number];

/** How `encodeImage` exchanges rows with the frames before and after it. See `../kernels/lzw/wavefront.ts`. */
export interface Wavefront {
  awaitRows(row: number): number;
  publishRows(count: number): void;
}

/** The colours that strokes are painted in. See `../kernels/text/shades.ts`. */
export interface Shades {
  readonly pixels: Uint32Array;
  /** The error that a pixel may have, as a share of its contrast. */
  readonly tolerance: number;
}

/** Copies bytes to an array of the same length. */
export type Copier = (to: Uint8Array, from: Uint8Array) => void;

/** One thread's instance of the kernels. */
export class Kernels {
  /** The kernels, each wrapped in its check. */
  readonly run: Omit<KernelFunctions, 'encodeImage'>;
  readonly copy: Copier;
  readonly #exports: Exports;
  /** For each region, what was last written to it since `beginFrame`. */
  readonly #contents = new Map<DataName, DataName>();
  #wavefront: Wavefront | undefined;

  constructor(module: WebAssembly.Module, copy: Copier = (to, from) => to.set(from)) {
    this.copy = copy;
    const wavefront = {
      awaitRows: (row: number) => this.#wavefront?.awaitRows(row),
      publishRows: (count: number) => this.#wavefront?.publishRows(count),
    };
    this.#exports = new WebAssembly.Instance(module, { wavefront }).exports as unknown as Exports;
    const names = Object.keys(DATA_FLOW) as (keyof KernelFunctions)[];
    this.run = Object.fromEntries(
      names.map((name) => [name, this.#checked(name)]),
    ) as unknown as KernelFunctions;
  }

  /** Lays out the planes, and forgets all earlier data. Views of the memory that were taken before are invalid. */
  beginFrame(width: number, height: number): void {
    this.#contents.clear();
    this.#exports.setSize(width, height);
  }

  put(name: BufferName, data: Uint8Array | Uint32Array | Float32Array): void {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.copy(new Uint8Array(this.#exports.memory.buffer, this.#exports[name].value, bytes.length), bytes);
    this.#markWritten(name);
  }

  bytes(name: BufferName, length: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, this.#addressToRead(name), length);
  }

  words(name: BufferName, length: number): Uint32Array {
    return new Uint32Array(this.#exports.memory.buffer, this.#addressToRead(name), length);
  }

  floats(name: BufferName, length: number): Float32Array {
    return new Float32Array(this.#exports.memory.buffer, this.#addressToRead(name), length);
  }

  edges(name: 'DISPOSE_RECT' | 'IMAGE_RECT'): Edges {
    const [left, top, right, bottom] = this.words(name, 4);
    return [left, top, right, bottom];
  }

  /** A view of the plane `screen`. It is not checked, since a `Wavefront` fills it while `encodeImage` runs. */
  screen(length: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, this.#exports.screen.value, length);
  }

  setPalette(pixels: Uint32Array): void {
    this.put('PALETTE', pixels);
    this.run.indexPalette(pixels.length);
  }

  setShades({ pixels, tolerance }: Shades): void {
    this.put('SHADES', pixels);
    this.run.setShades(pixels.length, tolerance);
  }

  /** In index order, which is by luma. */
  palette(): Uint32Array {
    return this.words('PALETTE', this.#exports.colourCount.value).slice();
  }

  encodeImage(
    lambda: number,
    isOnlyChanges: boolean,
    wavefront: Wavefront,
  ): { codes: Uint8Array; minCodeSize: number; edges: Edges } {
    if (lambda === 0) this.#assertValid('unchanged', 'encodeImage');
    this.#wavefront = wavefront;
    try {
      const length = (this.run as KernelFunctions).encodeImage(lambda, Number(isOnlyChanges));
      return {
        codes: this.bytes('output', length).slice(),
        minCodeSize: this.#exports.minCodeSize.value,
        edges: this.edges('IMAGE_RECT'),
      };
    } finally {
      this.#wavefront = undefined;
    }
  }

  #checked(name: keyof KernelFunctions): (...args: number[]) => unknown {
    const kernel: (...args: number[]) => unknown = this.#exports[name];
    const { reads = [], writes = [] } = DATA_FLOW[name];
    return (...args) => {
      // Indexed loops, because iterators are slow until the engine has optimised the code.
      for (let at = 0; at < reads.length; at++) this.#assertValid(reads[at], name);
      for (let at = 0; at < writes.length; at++) this.#markWritten(writes[at]);
      return kernel(...args);
    };
  }

  #addressToRead(name: BufferName): number {
    this.#assertValid(name, 'TypeScript');
    return this.#exports[name].value;
  }

  #assertValid(data: DataName, reader: string): void {
    if (this.#contents.get(REGION_OF[data] ?? data) === data) return;
    throw new Error(
      `kernels called out of order: ${reader} reads ${data}, which is unwritten or overwritten`,
    );
  }

  #markWritten(data: DataName): void {
    if (data === 'PALETTE') this.#contents.delete('paletteIndex');
    this.#contents.set(REGION_OF[data] ?? data, data);
  }
}
