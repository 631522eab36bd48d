// The ffmpeg filters that turn a decoded frame into RGBA, or YUV of the same size. Only numbers and fixed names reach them.

import type { Geometry } from '../../../composition/geometry.ts';
import type { Effects } from '../../../composition/types.ts';
import type { StoredPicture } from '../../../media/video/media-description.ts';
import type { Video } from '../../../media/video/probe.ts';
import { decimal } from '../../../media/video/seek.ts';
import { ASPECT_TOLERANCE } from '../../../media/video/shape.ts';
import { type Box, radians, type Size } from '../../../system/graphics/geometry.ts';
import { levelsOf, rareTagFilters, toneMapFilters, yuvInputOptions } from './colour.ts';
import { gamutMatrix } from './gamut.ts';

export interface PictureOptions {
  /** Within the visible part of the frame. */
  readonly crop: Box;
  readonly keepsPixels?: boolean;
  /** Before rotating. */
  readonly width: number;
  readonly height: number;
  /** Filters that work on YUV without alpha, such as those that denoise and stabilise. */
  readonly colourEffects: readonly string[];
  /** Those of them that move pixels, and so apply to alpha too. */
  readonly alphaEffects: readonly string[];
}

/** Eight bits would be quicker, but their rounding costs about 4% more bytes for the same look. */
export const YUV_FORMAT = 'yuv444p10le';
const QUALITY = 'flags=lanczos+accurate_rnd+full_chroma_int+full_chroma_inp';
/** From this many source pixels for each of the GIF's, across and down, shortcuts do not show in the result. */
const STEEP_REDUCTION = 3.5;

/** The first filters of a chain, which come before frames are dropped or timed. */
export function sourceFilters(picture: StoredPicture): string[] {
  const { isYuv, decoded, statesPixelAspect } = picture;
  return [
    ...rareTagFilters(picture),
    // This makes an unknown pixel aspect square. `scale` keeps track of a frame's shape only if it is known.
    ...(statesPixelAspect ? [] : ['setsar=sar']),
    // It acts only on frames that are marked as interlaced, which the container does not always tell.
    ...(isYuv && Math.min(decoded.width, decoded.height) >= 8 ? ['yadif=deint=interlaced'] : []),
  ];
}

/** Crops, scales and converts to RGBA. `label` keeps the names of this chain's links apart from others'. */
export function pictureFilters(video: Video, options: PictureOptions, label: string): string[] {
  const { picture } = video;
  const { crop, width, height, keepsPixels } = options;
  const scaling = keepsPixels
    ? [
        ...scaleFilters(video, { ...options, width: crop.width, height: crop.height }, label),
        `scale=${width}:${height}:flags=neighbor+full_chroma_int+full_chroma_inp+accurate_rnd`,
        'format=rgba',
      ]
    : scaleFilters(video, options, label);
  return [...cropFilters(picture, crop), ...scaling, ...letterboxFilters(picture, options, 'rgba')];
}

/** Whether it is ordinary video: YUV of limited range, which needs only a matrix to become sRGB. */
export function isPlainYuv(picture: StoredPicture): boolean {
  const { isYuv, isFullRange, isHdr, mayHaveAlpha } = picture;
  return isYuv && !isFullRange && !isHdr && !mayHaveAlpha && !gamutMatrix(picture);
}

/** As `pictureFilters`, for plain YUV that is scaled smoothly, but it leaves the frames in `YUV_FORMAT`. */
export function yuvPictureFilters({ picture }: Video, options: PictureOptions): string[] {
  return [
    ...cropFilters(picture, options.crop),
    ...yuvScaleFilters(picture, options, YUV_FORMAT),
    ...letterboxFilters(picture, options, YUV_FORMAT),
  ];
}

export function isSteepReduction(from: Size, to: Size): boolean {
  return Math.min(from.width / to.width, from.height / to.height) >= STEEP_REDUCTION;
}

/**
 * Lanczos takes time in proportion to the pixels that it reads. So a large frame is first averaged down to twice the
 * wanted size, which is several times quicker, and leaves Lanczos to decide how sharp the result is.
 */
function prescaleFilters(picture: StoredPicture, options: PictureOptions): string[] {
  if (!isSteepReduction(options.crop, options)) return [];
  return [`scale=${options.width * 2}:${options.height * 2}:flags=area+accurate_rnd:${sameRange(picture)}`];
}

function sameRange(picture: StoredPicture): string {
  return `in_range=${levelsOf(picture)}:out_range=${levelsOf(picture)}`;
}

function yuvScaleFilters(picture: StoredPicture, options: PictureOptions, format: string): string[] {
  const scale = `scale=${options.width}:${options.height}:${QUALITY}:${sameRange(picture)}`;
  return [...prescaleFilters(picture, options), scale, `format=${format}`, ...options.colourEffects];
}

/** Gives RGBA of the wanted size, with the effects applied. */
function scaleFilters({ picture, ffmpeg }: Video, options: PictureOptions, label: string): string[] {
  const size = `${options.width}:${options.height}`;
  const isScaled = options.width !== options.crop.width || options.height !== options.crop.height;
  const yuvInput = picture.isYuv ? `:${yuvInputOptions(picture)}` : '';
  const scale = `scale=${size}:${QUALITY}`;
  const convert = `scale=${QUALITY}${yuvInput}`;
  const prescaling = prescaleFilters(picture, options);
  const chain: string[] = [];
  if (picture.isHdr) {
    // Scaling first makes the costly part small.
    chain.push(...prescaling, scale, 'format=yuv444p16le', ...toneMapFilters(picture));
  } else if (picture.mayHaveAlpha && isScaled) {
    // The colour that hides under transparent pixels must not bleed into the edges.
    const planes = ['format=gbrap', 'setparams=range=full'];
    chain.push(convert, ...planes, 'premultiply=inplace=1');
    chain.push(scale, ...planes, 'unpremultiply=inplace=1');
  } else if (picture.isYuv && !picture.mayHaveAlpha) {
    const isPlain = !gamutMatrix(picture) && options.colourEffects.length === 0;
    const reduction = Math.max(options.crop.width / options.width, options.crop.height / options.height);
    if (isPlain && ffmpeg.scalesQuicklyToRgb && (prescaling.length > 0 || reduction < STEEP_REDUCTION)) {
      return [...prescaling, scale + yuvInput, 'format=gbrp', `scale=${QUALITY}`, 'format=rgba'];
    }
    // Converting a gamut magnifies rounding errors several times, so it gets more bits where the effects allow.
    const isDeep = gamutMatrix(picture) && options.colourEffects.length === 0;
    // Here converting apart from scaling takes half the time, and steep reductions would forget the matrix.
    return [...yuvScaleFilters(picture, options, isDeep ? 'yuv444p16le' : 'yuv444p'), convert, 'format=rgba'];
  } else {
    chain.push(scale + yuvInput);
  }
  chain.push('format=rgba');
  // Alpha of more than 8 bits often comes out just short of opaque.
  if (picture.isYuv && picture.mayHaveAlpha) chain.push("lutrgb=a='if(gte(val,253),255,val)'");
  return options.colourEffects.length > 0 ? [...chain, ...rgbaEffects(picture, options, label)] : chain;
}

/**
 * Scaling stretches a frame of an unexpected shape, and records by how much in its pixel aspect. This undoes
 * the stretch and adds bars, as a player does. Frames of the expected shape pass through unchanged.
 */
function letterboxFilters(
  picture: StoredPicture,
  { crop, width, height }: PictureOptions,
  format: string,
): string[] {
  const expected = (picture.decoded.pixelAspect * crop.width * height) / (crop.height * width);
  const widening = `(sar/${decimal(expected)})`;
  const fitWidth = `if(lt(${widening},1/${ASPECT_TOLERANCE}),max(1,floor(0.5+iw*${widening})),iw)`;
  const fitHeight = `if(gt(${widening},${ASPECT_TOLERANCE}),max(1,floor(0.5+ih/${widening})),ih)`;
  return [
    `scale=w='${fitWidth}':h='${fitHeight}':eval=frame:${QUALITY}`,
    `format=${format}`,
    `pad=${width}:${height}:(ow-iw)/2:(oh-ih)/2:color=black@${picture.mayHaveAlpha ? 0 : 1}:eval=frame`,
    'setsar=1',
  ];
}

/** Brightens, rotates and flips RGBA. `size` is that of the result. */
export function finishingFilters(
  { brightness }: Effects,
  { finished: size, rotateDegrees, flip }: Geometry,
): string[] {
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

export function cropFilters(
  { decoded, visible }: StoredPicture,
  { width, height, left, top }: Box,
): string[] {
  if (width === decoded.width && height === decoded.height) return [];
  // As fractions of the frame, so that the crop keeps its place if the size changes mid-stream.
  const across = (pixels: number): string => `floor(iw*${pixels}/${decoded.width})`;
  const down = (pixels: number): string => `floor(ih*${pixels}/${decoded.height})`;
  return [
    `crop=${across(width)}:${down(height)}:${across(visible.left + left)}:${down(visible.top + top)}:exact=1`,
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
