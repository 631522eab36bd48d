// The ffmpeg filters that turn a decoded frame into RGBA. Only numbers and fixed names reach them.

import { requireAbility } from '../../../media/ffmpeg.ts';
import type { Filters } from '../../../spec/types.ts';
import type { Box, Size } from '../../../system/geometry.ts';
import { radians } from '../../../system/geometry.ts';
import type { StoredPicture } from '../probe/media-description.ts';
import { FILE_KEY, type Video } from '../probe/probe.ts';
import { decimal } from '../probe/seek.ts';

export interface PictureOptions {
  readonly crop: Box;
  /** Before rotating. */
  readonly width: number;
  readonly height: number;
  /** Filters that work on YUV without alpha, such as those that denoise and stabilise. */
  readonly colourEffects: readonly string[];
  /** Those of them that move pixels, and so apply to alpha too. */
  readonly alphaEffects: readonly string[];
}

const QUALITY = 'flags=lanczos+accurate_rnd+full_chroma_int+full_chroma_inp';
const HDR_TRANSFERS = ['smpte2084', 'arib-std-b67'];
const MATRICES: Readonly<Record<string, string>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
};

/** Acts only on frames that are marked as interlaced, which the container does not always tell. */
export function deinterlaceFilters({ isYuv, width, height }: StoredPicture): string[] {
  return isYuv && Math.min(width, height) >= 8 ? ['yadif=deint=interlaced'] : [];
}

/** Crops, scales and converts. `label` keeps the names of this chain's links apart from others'. */
export function pictureFilters(video: Video, options: PictureOptions, label: string): string[] {
  const { picture } = video;
  const size = `${options.width}:${options.height}`;
  const isScaled = options.width !== options.crop.width || options.height !== options.crop.height;
  const yuvInput = picture.isYuv ? `:${yuvInputOptions(picture)}` : '';
  const chain = cropFilters(picture, options.crop);

  if (HDR_TRANSFERS.includes(picture.transfer ?? '') && picture.isYuv) {
    requireAbility(video.ffmpeg, 'zscale', 'convert HDR video', { key: FILE_KEY });
    // Scaling first makes the costly part small.
    chain.push(`scale=${size}:${QUALITY}`, 'format=yuv444p16le', ...toneMapFilters(picture));
  } else if (picture.mayHaveAlpha && isScaled) {
    // The colour that hides under transparent pixels must not bleed into the edges.
    const planes = ['format=gbrap', 'setparams=range=full'];
    chain.push(`scale=${QUALITY}${yuvInput}`, ...planes, 'premultiply=inplace=1');
    chain.push(`scale=${size}:${QUALITY}`, ...planes, 'unpremultiply=inplace=1');
  } else if (picture.isYuv && !picture.mayHaveAlpha) {
    // Converting apart from scaling takes half the time, and steep reductions would otherwise forget the matrix.
    const range = `in_range=${rangeOf(picture)}:out_range=${rangeOf(picture)}`;
    chain.push(`scale=${size}:${QUALITY}:${range}`, 'format=yuv444p', ...options.colourEffects);
    return [...chain, `scale=${QUALITY}${yuvInput}`, 'format=rgba'];
  } else {
    chain.push(`scale=${size}:${QUALITY}${yuvInput}`);
  }
  chain.push('format=rgba');
  // Alpha of more than 8 bits often comes out just short of opaque.
  if (picture.isYuv && picture.mayHaveAlpha) chain.push("lutrgb=a='if(gte(val,253),255,val)'");
  return options.colourEffects.length > 0 ? [...chain, ...rgbaEffects(picture, options, label)] : chain;
}

/** Brightens, rotates and flips RGBA. `size` is that of the result. */
export function finishingFilters({ brightness, rotateDegrees, flip }: Filters, size: Size): string[] {
  const chain: string[] = [];
  if (brightness !== 0) {
    const level = `'clip(val+(${Math.round(brightness * 255)}),0,255)'`;
    chain.push(`lutrgb=r=${level}:g=${level}:b=${level}`);
  }
  if (rotateDegrees === 90) chain.push('transpose=clock');
  else if (rotateDegrees === 180) chain.push('hflip', 'vflip');
  else if (rotateDegrees === 270) chain.push('transpose=cclock');
  else if (rotateDegrees !== 0) {
    const angle = decimal(radians(rotateDegrees));
    chain.push(`rotate=${angle}:ow=${size.width}:oh=${size.height}:fillcolor=black@0`);
  }
  if (flip) chain.push(flip === 'horizontal' ? 'hflip' : 'vflip');
  return chain;
}

/** Repeats the last row or column of a planar picture to make its size even, which keeps the rest sharp. */
export function evenSizeFilters({ width, height }: Size): string[] {
  const [right, bottom] = [width % 2, height % 2];
  if (right + bottom === 0) return [];
  return [
    `pad=${width + right}:${height + bottom}`,
    `fillborders=right=${right}:bottom=${bottom}:mode=smear`,
  ];
}

function cropFilters(picture: StoredPicture, { width, height, left, top }: Box): string[] {
  if (width === picture.width && height === picture.height) return [];
  // As shares of the frame, so that the window keeps its place should the size change mid-stream.
  const across = (pixels: number): string => `floor(iw*${pixels}/${picture.width})`;
  const down = (pixels: number): string => `floor(ih*${pixels}/${picture.height})`;
  return [`crop=${across(width)}:${down(height)}:${across(left)}:${down(top)}:exact=1`];
}

function yuvInputOptions(picture: StoredPicture): string {
  // Players take untagged video as BT.709 when it is larger than standard definition. JPEG never is.
  const isHd =
    Math.max(picture.width, picture.height) >= 1280 || Math.min(picture.width, picture.height) > 576;
  const matrix = MATRICES[picture.matrix ?? ''] ?? (isHd && picture.codec !== 'mjpeg' ? 'bt709' : 'bt601');
  return `in_color_matrix=${matrix}:in_range=${rangeOf(picture)}`;
}

function rangeOf({ isFullRange }: StoredPicture): string {
  return isFullRange ? 'full' : 'limited';
}

/** Takes 203 nits as white, as ITU-R BT.2408 does, and eases what is brighter into the top of the range. */
function toneMapFilters(picture: StoredPicture): string[] {
  const matrix = picture.matrix === 'bt709' ? 'bt709' : 'bt2020nc';
  const primaries = ['bt709', 'smpte432'].find((name) => name === picture.primaries) ?? 'bt2020';
  const source = `min=${matrix}:pin=${primaries}:tin=${picture.transfer}:rin=${rangeOf(picture)}`;
  return [
    `zscale=${source}:m=gbr:p=bt709:t=linear:r=full:npl=203`,
    'format=gbrpf32le',
    'tonemap=mobius:param=0.5:desat=0:peak=5',
    'zscale=min=gbr:pin=bt709:tin=linear:rin=full:m=gbr:p=bt709:t=iec61966-2-1:r=full',
    'format=gbrp',
  ];
}

function rgbaEffects(
  picture: StoredPicture,
  { colourEffects, alphaEffects }: PictureOptions,
  label: string,
): string[] {
  const colour = [
    `scale=${QUALITY}:out_color_matrix=bt601:out_range=full`,
    'format=yuv444p',
    ...colourEffects,
    `scale=${QUALITY}:in_color_matrix=bt601:in_range=full`,
    'format=rgba',
  ];
  if (!picture.mayHaveAlpha) return colour;
  const alpha = ['alphaextract', 'format=gray', ...alphaEffects];
  const [colourIn, alphaIn, colourOut, alphaOut] = ['c', 'a', 'C', 'A'].map((end) => `[${label}${end}]`);
  return [
    `split${colourIn}${alphaIn};${colourIn}${colour.join()}${colourOut};${alphaIn}${alpha.join()}${alphaOut};` +
      `${colourOut}${alphaOut}alphamerge`,
  ];
}
