// Warnings about a GIF that was built as its spec asked, but that is unlikely to be what its author wanted.
import { TARGETS } from '../spec/targets.ts';
import type { Encoding, RenderableSettings, Source } from '../spec/types.ts';
import { type Diagnostic, warning } from '../system/diagnostic.ts';
import { formatBytes } from '../system/units.ts';
import { type GifReport, needsHeavyLoss } from './report.ts';

/** A target whose picture limit is a square no larger than this is taken to be for emoji. */
const MAX_EMOJI_SIDE = 256;
/** The long side over the short one. 4:3 and 3:2 pass; 16:9 fills little more than half of the square. */
const MAX_EMOJI_ASPECT_RATIO = 1.55;

export function resultWarnings(report: GifReport, settings: RenderableSettings): Diagnostic[] {
  return [heavyLossWarning(report, settings.encoding), emojiShapeWarning(report, settings)].filter(
    (found) => found !== undefined,
  );
}

function heavyLossWarning(report: GifReport, { loss, shrink }: Encoding): Diagnostic | undefined {
  if (report.maxBytes === undefined || !needsHeavyLoss(report, loss)) return undefined;
  const canShrinkFully = shrink.includes('fps') && shrink.includes('width');
  const offer = canShrinkFully ? '' : ", or let gifbuild choose with shrink = ['fps', 'width']";
  return warning(
    `the GIF fits in ${formatBytes(report.maxBytes)} only at loss ${report.loss}, which visibly damages the picture`,
    {
      key: ['output', 'max_size'],
      remedy: `Raise max_size, or lower \`width\`, \`fps\` or \`duration\`${offer}.`,
    },
  );
}

function emojiShapeWarning(
  { width, height }: GifReport,
  settings: RenderableSettings,
): Diagnostic | undefined {
  const aspectRatio = Math.max(width, height) / Math.min(width, height);
  if (aspectRatio <= MAX_EMOJI_ASPECT_RATIO || !isEmoji(settings)) return undefined;
  const percent = Math.round(100 / aspectRatio);
  return warning(`the picture is ${width}×${height}, so it fills only ${percent}% of an emoji's square`, {
    key: ['output', 'target'],
    remedy: squareRemedy(settings.source),
  });
}

/** The settings hold a target's limits but not its name, so an emoji target is recognised by those limits. */
function isEmoji({ filters: { fitWithin }, encoding }: RenderableSettings): boolean {
  const { width, height } = fitWithin;
  if (width !== undefined) return width === height && width <= MAX_EMOJI_SIDE;
  // A spec's own `width` or `height` replaces the target's picture limit, which leaves only the other limits.
  const hasTargetDefaults = encoding.maxFrames !== undefined || encoding.shrink.length > 0;
  return (
    hasTargetDefaults &&
    Object.entries(TARGETS).some(
      ([name, { maxBytes, maxFrames }]) =>
        name.endsWith('-emoji') && maxBytes === encoding.maxBytes && maxFrames === encoding.maxFrames,
    )
  );
}

function squareRemedy(source: Source): string {
  if (source.kind === 'images') return 'Crop the images to a square.';
  if (source.kind === 'svg') return 'Give the SVG a square size and viewBox.';
  return "Add aspect = '1:1' to [video], which keeps the middle square. For another part, drag a `crop` in `gifbuild watch`.";
}
