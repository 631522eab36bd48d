// The planes (frame-sized buffers) and rectangles that the kernels share.
//
// Rows and columns are padded to whole blocks of 4×4 pixels. Each plane has one meaning. To save memory, planes
// that are never needed together share a region, and writing one destroys the others on its line:
//
//   bytes a block   planes in the region
//   64              source, target
//   64              previous, denoised, unchanged, diffused
//   64              denoiseInput, screen
//   16              emphasis
//    1              changes
//    1              focus, packedMasking
//    4              persistence
//    4              masking, weights
//    4              rawMasking, allowances
//    4              blockColours
//    4              blockQueue, blockTraits
//    1              blockLabels
//   16              blockLinks, flatLabels
//   16              contrasts, shadeLabels
//   41              futureChanges, output (25) with symbols (16)
//
// `../tasks/bindings.ts` has the same list, and throws if a kernel would read a plane that was destroyed.

export let width = 0;
export let height = 0;
export let blocksAcross = 0;
export let blockCount = 0;
/** The stride of an RGBA plane. */
export let rowBytes: usize = 0;

/** RGBA: the current frame, before any dither. */
export let source: usize = 0;
/** RGBA: the frame that the denoiser is about to blend into `denoised`. */
export let denoiseInput: usize = 0;
/** RGBA: the pixels to code. This is `source` with ordered dither, and with palette colours if lossless. */
export let target: usize = 0;
/** RGBA: the source frame before this one. */
export let previous: usize = 0;
/** RGBA: the denoiser's running average of the frames to come. */
export let denoised: usize = 0;
/** Lossless only. 32 bits a pixel, all set where `source` equals `previous`. */
export let unchanged: usize = 0;
/** Lossy only. RGBA: `target` with diffused error added. */
export let diffused: usize = 0;
/** RGBA: what a decoder shows, zero where it is transparent. Coding a frame paints on it. */
export let screen: usize = 0;
/** A byte a pixel: up to 255 where the picture must stay crisp, as lettering must. */
export let emphasis: usize = 0;
/** A byte a block: how much this frame differs from the one before. See `packChange`. */
export let changes: usize = 0;
/** The same for each frame in the lookahead, one after another. There is room for 41. */
export let futureChanges: usize = 0;
/** A byte a block: the factor on its masking, in sixteenths. It is left unwritten in a clip with no focus. */
export let focus: usize = 0;
/** A float a block: for how many frames it is expected to stay on screen. */
export let persistence: usize = 0;
/** A float a block: how visible error is, given the texture and brightness. */
export let masking: usize = 0;
/** A byte a block: `masking`, as it is kept from the analysis for every pass. */
export let packedMasking: usize = 0;
/** A float a block: `masking` before it is smoothed with its neighbours. */
export let rawMasking: usize = 0;
/** A float a block: the factor on its squared error, from `masking` and `persistence`. */
export let weights: usize = 0;
/** A float a block: the distortion, in lambdas, that is ignored in a pixel which keeps its colour. */
export let allowances: usize = 0;
/** A word a block: its mean colour and its range. See `flat/blocks.ts`. */
export let blockColours: usize = 0;
/** Up to a word a block: the blocks of one connected component. */
export let blockQueue: usize = 0;
/** A byte a block: what it holds that may show it to be text. See `text/strokes.ts`. */
export let blockTraits: usize = 0;
/** A byte a block: whether a component has taken it, or which flat colour it has. */
export let blockLabels: usize = 0;
/** A byte a block: which of its neighbours continue it smoothly. See `flat/find.ts`. */
export let blockLinks: usize = 0;
/** A byte a pixel: which flat colour it has, or 0. It is left unwritten in a frame with no flat colours. */
export let flatLabels: usize = 0;
/** A byte a pixel: the contrast of the stroke that it is part of, or 0. See `text/strokes.ts`. */
export let contrasts: usize = 0;
/** A byte a pixel: which shade it takes, or 0. It is left unwritten in a frame with no shades. */
export let shadeLabels: usize = 0;
/** A byte a pixel of the image's rectangle: its palette index, as coded. The 256 bytes before it count from 0. */
export let symbols: usize = 0;
/** The packed LZW codes. */
export let output: usize = 0;

/** In pixels. `right` and `bottom` are exclusive, and `bottom` is 0 if it is empty. */
@unmanaged
class Rect {
  left!: i32;
  top!: i32;
  right!: i32;
  bottom!: i32;

  set(left: i32, top: i32, right: i32, bottom: i32): void {
    this.left = left;
    this.top = top;
    this.right = right;
    this.bottom = bottom;
  }
}

/** Surrounds pixels that turn transparent. The image before must cover it, and be disposed to the background. */
export const DISPOSE_RECT = memory.data(offsetof<Rect>(), 16);
/** What the coded image covers. */
export const IMAGE_RECT = memory.data(offsetof<Rect>(), 16);

export function rectAt(address: usize): Rect {
  return changetype<Rect>(address);
}

/** Lays out the planes after the static data, growing the memory if need be. */
export function setSize(newWidth: i32, newHeight: i32): void {
  width = newWidth;
  height = newHeight;
  blocksAcross = (width + 3) >> 2;
  blockCount = blocksAcross * ((height + 3) >> 2);
  rowBytes = blocksAcross << 4;
  // Spare blocks at the end let a loop read and write a whole last vector.
  const blocks = <usize>((blockCount + 31) & ~15);
  source = target = (__heap_base + 63) & ~63;
  previous = denoised = unchanged = diffused = source + blocks * 64;
  denoiseInput = screen = previous + blocks * 64;
  emphasis = screen + blocks * 64;
  changes = emphasis + blocks * 16;
  focus = packedMasking = changes + blocks;
  persistence = focus + blocks;
  masking = weights = persistence + blocks * 4;
  rawMasking = allowances = masking + blocks * 4;
  blockColours = allowances + blocks * 4;
  blockQueue = blockTraits = blockColours + blocks * 4;
  blockLabels = blockQueue + blocks * 4;
  blockLinks = flatLabels = blockLabels + blocks;
  contrasts = shadeLabels = flatLabels + blocks * 16;
  futureChanges = output = contrasts + blocks * 16;
  // At worst each pixel takes a 12-bit code, which is 24 bytes a block. One more is for clear codes.
  symbols = output + blocks * 25 + 64 + 256;
  const pages = <i32>((symbols + blocks * 16 + 64) >> 16) + 1;
  if (pages > memory.size()) memory.grow(pages - memory.size());
}

/** The offset of a block's top left pixel within an RGBA plane. */
export function blockOffset(block: i32): usize {
  return <usize>(block / blocksAcross) * rowBytes * 4 + <usize>(block % blocksAcross) * 16;
}
