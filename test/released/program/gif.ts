// A program written against `gifbuild/gif` 0.1.0, by the same rules as main.ts.
import {
  type ApplicationBlock,
  type CommentBlock,
  Compositor,
  type DecodedGif,
  type DecodeOptions,
  type Disposal,
  decodeGif,
  type GifBlock,
  GifDecoder,
  GifEncoder,
  GifError,
  type GifEvent,
  type GifFrame,
  type GifHeader,
  gifFrames,
  type ImageBlock,
  type LoopBlock,
  type PlainTextBlock,
  playedDelayCs,
  type RawGif,
  readGif,
  type StreamEvent,
  type StreamOptions,
  streamGif,
  type UnknownBlock,
  writeGif,
} from 'gifbuild/gif';

declare const bytes: Uint8Array;
declare const sources: [ReadableStream<Uint8Array>, AsyncIterable<Uint8Array>, Iterable<Uint8Array>];

type Area = Record<'left' | 'top' | 'width' | 'height', number>;
type Timing = { delayCs: number; disposal: Disposal };

const size = { width: 1, height: 1 };
const placed = { left: 0, top: 0, ...size, delayCs: 10, disposal: 'keep' } as const;
['unspecified', 'keep', 'background', 'previous'] satisfies Disposal[];
const header: GifHeader = { version: '89a', ...size, palette: bytes, backgroundIndex: 0, aspectRatio: 1 };
const image: ImageBlock = { type: 'image', ...placed, pixels: bytes };
const loop: LoopBlock = { type: 'loop', loopCount: 0 };
const comment: CommentBlock = { type: 'comment', text: 'text' };
const application: ApplicationBlock = {
  type: 'application',
  identifier: 'name',
  subBlocks: [bytes] as const,
};
const unknown: UnknownBlock = { type: 'extension', label: 1, subBlocks: [bytes] as const };
const plainText: PlainTextBlock = {
  type: 'plainText',
  ...placed,
  cellWidth: 8,
  cellHeight: 8,
  foregroundIndex: 1,
  backgroundIndex: 0,
  text: 'text',
};
const blocks: readonly GifBlock[] = [
  image,
  { ...image, palette: bytes, interlaced: true, transparentIndex: 0, userInput: true },
  { ...image, decodedPixels: 1, byteLength: 1, dataByteLength: 1 },
  { ...plainText, transparentIndex: 0, userInput: true },
  ...[loop, comment, application, unknown],
];

writeGif({ ...size, blocks }) satisfies Uint8Array;
writeGif({ ...header, version: '87a', blocks });
const encoder = new GifEncoder(header);
[encoder.write(blocks[0]), encoder.end()] satisfies Uint8Array[];

const options: DecodeOptions = {
  maxPixels: 1,
  maxFrames: 1,
  maxTotalPixels: 1,
  onFault: (fault) => fault satisfies GifError,
};
for (const code of ['not-gif', 'truncated', 'corrupt', 'limit'] as const) {
  new GifError(code, 'text', 0) satisfies Error & { code: string; offset: number };
}

function readHeader(read: GifHeader): void {
  read satisfies typeof size;
  read.version satisfies string | undefined;
  read.palette satisfies Uint8Array | undefined;
  [read.backgroundIndex, read.aspectRatio] satisfies (number | undefined)[];
}

function readBlock(block: GifBlock): void {
  if (block.type === 'loop') block.loopCount satisfies number;
  if (block.type === 'comment') block.text satisfies string;
  if (block.type === 'application') block satisfies { identifier: string; subBlocks: readonly Uint8Array[] };
  if (block.type === 'extension') block satisfies { label: number; subBlocks: readonly Uint8Array[] };
  if (block.type === 'plainText') {
    block satisfies Area & Timing & { text: string };
    block satisfies Record<'cellWidth' | 'cellHeight' | 'foregroundIndex' | 'backgroundIndex', number>;
  }
  if (block.type === 'image') {
    block satisfies Area & Timing & { pixels: Uint8Array };
    block.palette satisfies Uint8Array | undefined;
    [block.interlaced, block.userInput] satisfies (boolean | undefined)[];
    [block.transparentIndex, block.decodedPixels, block.byteLength, block.dataByteLength] satisfies (
      | number
      | undefined
    )[];
  }
}

for (const raw of [readGif(bytes), readGif(bytes, options)] satisfies RawGif[]) {
  readHeader(raw);
  raw.blocks.forEach(readBlock);
}
for (const gif of [
  decodeGif(bytes),
  decodeGif(bytes, {}),
  decodeGif(bytes, options),
] satisfies DecodedGif[]) {
  gif satisfies typeof size & { loopCount: number | undefined; comments: string[]; frames: GifFrame[] };
  gif.frames[0] satisfies typeof size & { rgba: Uint8Array; delayCs: number };
}
[gifFrames(bytes), gifFrames(bytes, options)] satisfies Generator<GifFrame, void, void>[];
playedDelayCs(0) satisfies number;

for (const decoder of [new GifDecoder(), new GifDecoder(options)]) {
  [decoder.push(bytes), decoder.end()] satisfies Generator<GifEvent, void, void>[];
  decoder.bytesRead satisfies number;
  decoder.partialImage() satisfies ImageBlock | undefined;
  for (const event of decoder.push(bytes)) {
    if (event.type === 'header') readHeader(event);
    else readBlock(event);
  }
}

const streamOptions: StreamOptions = { ...options, progressive: true };
streamOptions satisfies DecodeOptions;
for (const source of sources) {
  streamGif(source) satisfies AsyncGenerator<StreamEvent, void, void>;
  for await (const event of streamGif(source, streamOptions)) {
    if (event.type === 'header') readHeader(event);
    if (event.type === 'frame' || event.type === 'partial') event satisfies GifFrame & { image: ImageBlock };
  }
}
[loop, comment, application, unknown, plainText] satisfies StreamEvent[];

const compositor = new Compositor(header);
compositor satisfies typeof size;
[compositor.draw(image), compositor.preview(image)] satisfies Uint8Array[];
