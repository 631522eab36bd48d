// A program written against `gifbuild` 0.1.0, which is compiled and never run. Add to it, but change no line.
// `satisfies` names each field that is read. Where a union may grow, its released members are listed instead.
import {
  type Animation,
  type BuildEvent,
  type BuildOptions,
  type BuildResult,
  buildProject,
  type Diagnostic,
  type Encoded,
  type EncodeOptions,
  encodeFrames,
  encodeGif,
  type FrameReader,
  findProject,
  type GifReport,
  type Project,
  quantise,
  type Rgb,
  TooLargeError,
  UserError,
} from 'gifbuild';

const { signal } = new AbortController();

const project: Project = findProject('folder');
findProject() satisfies Record<
  'root' | 'siteFile' | 'sourcesDir' | 'videosDir' | 'fontsDir' | 'outputDir' | 'cacheDir',
  string
>;

function onEvent(event: BuildEvent): void {
  if (event.type === 'start') event satisfies { slug: string; reasons: readonly string[] };
  if (event.type === 'progress') event satisfies { slug: string; stage: string; fraction: number };
  if (event.type === 'progress') ['decoding', 'encoding'] satisfies (typeof event.stage)[];
  if (event.type === 'command') event satisfies { slug: string; command: readonly string[] };
  if (event.type === 'warning') event satisfies { diagnostic: Diagnostic };
  if (event.type === 'result') event satisfies { slug: string; result: BuildResult };
}

const buildOptions: BuildOptions = {
  slugs: ['a'] as const,
  force: true,
  jobs: 2,
  dryRun: true,
  signal,
  onEvent,
};
(await buildProject(project)) satisfies BuildResult[];
await buildProject(project, {});
for (const result of await buildProject(project, buildOptions)) {
  result satisfies {
    slug: string;
    status: string;
    reasons: readonly string[];
    diagnostics: readonly Diagnostic[];
  };
  ['built', 'fresh', 'kept', 'stale', 'failed'] satisfies (typeof result.status)[];
  result.seconds satisfies number | undefined;
  result.paletteList satisfies readonly string[] | undefined;
  result.paletteImage satisfies string | undefined;
  if (!result.report) continue;
  const report: GifReport = result.report;
  report satisfies Record<'bytes' | 'width' | 'height' | 'frames' | 'durationSeconds' | 'loss', number>;
  report satisfies Record<'palette' | 'gaveWay', readonly string[]>;
  report.maxBytes satisfies number | undefined;
  report.captions[0] satisfies { text: string } & Record<
    'size' | 'x' | 'y' | 'fromSeconds' | 'toSeconds',
    number
  >;
}

const red: Rgb = [255, 0, 0] as const;
red satisfies readonly [number, number, number];
const options: EncodeOptions = {
  colours: 64,
  mode: 'diff',
  dither: 'auto',
  loss: 20,
  maxBytes: 1000,
  fixedColours: [red] as const,
  weightedFrames: [0] as const,
  rescue: 4,
  plays: 2,
  comment: 'text',
  threads: 1,
  signal,
  onProgress: (fraction) => fraction satisfies number,
};
[
  {},
  { colours: 'auto', loss: 'auto', plays: 'forever', mode: 'full' },
  { mode: 'single' },
] satisfies EncodeOptions[];
['none', 'floyd_steinberg', 'sierra2', 'sierra2_4a', 'atkinson', 'bayer'] satisfies EncodeOptions['dither'][];
for (const scale of [0, 1, 2, 3, 4, 5] as const)
  `bayer:bayer_scale=${scale}` as const satisfies EncodeOptions['dither'];

const animation: Animation = {
  width: 1,
  height: 1,
  frames: [
    { rgba: new Uint8Array(4), delayCs: 10 },
    { rgba: new Uint8ClampedArray(4), delayCs: 10 },
  ] as const,
};
const reader: FrameReader = {
  width: 1,
  height: 1,
  delaysCs: [10] as const,
  hasAlpha: false,
  read(index, rgba, emphasis) {
    [index, rgba, emphasis] satisfies [number, Uint8Array, Uint8Array];
  },
};
const encodings: Promise<Encoded>[] = [
  encodeGif(animation),
  encodeGif(animation, options),
  encodeFrames(reader),
  encodeFrames(reader, options),
];
(await encodings[0]) satisfies { bytes: Uint8Array; frames: number; palette: readonly Rgb[]; loss: number };

quantise([new Uint8Array(4), new Uint8ClampedArray(4)] as const) satisfies Rgb[];
quantise([], {});
quantise([], { colours: 16 });

const details = { remedy: 'text', file: 'a.toml', key: ['caption', 0], line: 1, column: 1, excerpt: 'text' };
const diagnostics: readonly Diagnostic[] = [
  { severity: 'error', message: 'text' },
  { severity: 'warning', message: 'text', ...details },
];
for (const { severity, message, remedy, file, key, line, column, excerpt } of diagnostics) {
  [severity, message] satisfies string[];
  [remedy, file, excerpt] satisfies (string | undefined)[];
  [line, column] satisfies (number | undefined)[];
  key satisfies readonly (string | number)[] | undefined;
}
new UserError('text') satisfies Error & { diagnostics: readonly Diagnostic[] };
new UserError('text', details);
new UserError(diagnostics);
new TooLargeError(100, 200) satisfies UserError & { smallestBytes: number };
