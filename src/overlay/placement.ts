// What a `placement` means along one axis.
import type { Placement } from '../spec/types.ts';

const FRACTIONS = { l: 0, t: 0, c: 0.5, m: 0.5, r: 1, b: 1 } as const;

/** A letter gives the start of something `length` long, inside the margins. A number gives the point itself. */
export function place(
  where: Placement['x'] | Placement['y'],
  { length, frameLength, margin }: { length: number; frameLength: number; margin: number },
): number {
  if (typeof where === 'number') return where < 0 ? frameLength + where : where;
  return Math.floor(margin + (frameLength - 2 * margin - length) * FRACTIONS[where]);
}
