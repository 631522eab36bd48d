// The ffmpeg filters that read a video's colours as RGB. Tags have ffmpeg's names for the codes of ITU-T H.273.

import type { StoredPicture } from '../../../media/video/media-description.ts';

/** As ffmpeg's `scale` filter names them. */
export type YuvMatrix = 'bt601' | 'bt709' | 'bt2020' | 'fcc' | 'smpte240m';

/** By the name in a video's tags. */
const MATRICES: Readonly<Record<string, YuvMatrix>> = {
  bt709: 'bt709',
  bt470bg: 'bt601',
  smpte170m: 'bt601',
  smpte240m: 'smpte240m',
  fcc: 'fcc',
  bt2020nc: 'bt2020',
  bt2020c: 'bt2020',
};

const COMMON_TAGS = {
  matrix: /^(gbr|bt709|fcc|bt470bg|smpte170m|smpte240m|bt2020nc)$/,
  primaries: /^(bt709|bt470m|bt470bg|smpte170m|smpte240m|bt2020|smpte43[12])$/,
  transfer: /^(bt709|bt470m|bt470bg|smpte170m|smpte240m|iec61966-2-1|bt2020-1[02]|smpte2084|arib-std-b67)$/,
};

/**
 * Must come first in a chain. From 7.1, ffmpeg's scaler refuses frames with tags that it does not implement.
 * They can be cleared, because every later filter is told how to read the frames.
 */
export function rareTagFilters(picture: StoredPicture): string[] {
  const isCommon = (['matrix', 'primaries', 'transfer'] as const).every((tag) =>
    COMMON_TAGS[tag].test(picture[tag] ?? 'bt709'),
  );
  if (isCommon && !picture.hasReservedTag) return [];
  const clear = 'setparams=colorspace=unknown:color_primaries=unknown:color_trc=unknown';
  if (!isConvertedYcgco(picture)) return [clear];
  const [range, unchanged] = [picture.isFullRange ? 'pc' : 'tv', 'iall=bt709:all=bt709'];
  return [clear, `colorspace=${unchanged}:ispace=ycgco:irange=${range}:range=${range}`];
}

/** Only the `colorspace` filter reads YCgCo, and it takes neither odd sizes nor alpha. */
function isConvertedYcgco({ matrix, decoded, pixelFormat }: StoredPicture): boolean {
  const isEven = decoded.width % 2 === 0 && decoded.height % 2 === 0;
  return matrix === 'ycgco' && isEven && /^yuvj?4(20|22|44)p(1[02]le)?$/.test(pixelFormat);
}

/** Options that tell the `scale` filter how to read YUV. */
export function yuvInputOptions(picture: StoredPicture): string {
  return `in_color_matrix=${yuvMatrix(picture)}:in_range=${levelsOf(picture)}`;
}

export function yuvMatrix(picture: StoredPicture): YuvMatrix {
  const { matrix = '', primaries, codec, decoded } = picture;
  if (isConvertedYcgco(picture)) return 'bt709';
  if (matrix.startsWith('chroma-derived'))
    return MATRICES[primaries ?? ''] ?? (primaries === 'bt2020' ? 'bt2020' : 'bt709');
  // Players take untagged video as BT.709 when it is larger than standard definition. JPEG never is.
  const isHd =
    Math.max(decoded.width, decoded.height) >= 1280 || Math.min(decoded.width, decoded.height) > 576;
  return MATRICES[matrix] ?? (isHd && codec !== 'mjpeg' ? 'bt709' : 'bt601');
}

export function levelsOf({ isFullRange }: StoredPicture): string {
  return isFullRange ? 'full' : 'limited';
}

/** Takes 203 nits as white, as ITU-R BT.2408 does, and eases what is brighter into the top of the range. */
export function toneMapFilters(picture: StoredPicture): string[] {
  const matrix = ['bt709', 'ictcp', 'bt2020c'].find((name) => name === picture.matrix) ?? 'bt2020nc';
  const primaries = ['bt709', 'smpte432'].find((name) => name === picture.primaries) ?? 'bt2020';
  const source = `min=${matrix}:pin=${primaries}:tin=${picture.transfer}:rin=${levelsOf(picture)}`;
  return [
    `zscale=${source}:m=gbr:p=bt709:t=linear:r=full:npl=203`,
    'format=gbrpf32le',
    'tonemap=mobius:param=0.5:desat=0:peak=5',
    'zscale=min=gbr:pin=bt709:tin=linear:rin=full:m=gbr:p=bt709:t=iec61966-2-1:r=full',
    'format=gbrp',
  ];
}
