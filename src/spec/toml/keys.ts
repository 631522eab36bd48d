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

/** A copy of a parsed spec with its keys in their usual spelling. Those under `replace` are the user's text, and stay. */
export function withCanonicalKeys(table: Table): Table {
  const copy = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(copy) : isTable(value) ? withCanonicalKeys(value) : value;
  const entries = Object.entries(table).map(([key, value]) => [canonicalKey(key), value] as const);
  return Object.fromEntries(entries.map(([key, value]) => [key, key === 'replace' ? value : copy(value)]));
}

export type Table = Record<string, unknown>;

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}
