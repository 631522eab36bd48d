// The spellings of a key that mean the same.

/** From the American spelling to the one that the code uses. */
export const KEY_ALIASES: ReadonlyMap<string, string> = new Map([
  ['color', 'colour'],
  ['colors', 'colours'],
  ['stroke_color', 'stroke_colour'],
  ['stabilize', 'stabilise'],
]);

export function canonicalKey(key: string): string {
  const lower = key.toLowerCase();
  return KEY_ALIASES.get(lower) ?? lower;
}

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}
