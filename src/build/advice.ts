// What to tell someone whose GIF met its limit only by looking bad. It runs in the preview's page too.
import type { GifReport } from './types.ts';

const HEAVY_LOSS = 250;

export function lossAdvice({ maxBytes, loss }: GifReport): string | undefined {
  if (maxBytes === undefined || loss <= HEAVY_LOSS) return undefined;
  return "that much loss shows: a lower fps or width would look better, or try shrink = ['fps', 'width']";
}
