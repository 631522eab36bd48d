// The values in recorded/, which earlier releases gave. `node scripts/record-released.js` adds to them.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';

export const IS_RECORDING = process.env.GIFBUILD_RECORD === '1';

const fileOf = (name) => new URL(`recorded/${name}.json`, import.meta.url);

export function readRecorded(name) {
  return IS_RECORDING && !existsSync(fileOf(name)) ? {} : JSON.parse(readFileSync(fileOf(name), 'utf8'));
}

/** A line for each entry keeps the diffs short. */
export function writeRecorded(name, table) {
  const lines = Object.keys(table)
    .sort()
    .map((key) => `  ${JSON.stringify(key)}: ${JSON.stringify(table[key])}`);
  writeFileSync(fileOf(name), `{\n${lines.join(',\n')}\n}\n`);
}

/**
 * Fails if `current`, a table of lists, lacks a recorded key or an item of its list. Additions pass.
 * `hasItem` can judge an item in another way than by looking in the list.
 */
export function expectNothingMissing(name, current, hasItem = (key, item) => current[key].includes(item)) {
  const recorded = readRecorded(name);
  const missing = Object.entries(recorded).flatMap(([key, items]) =>
    Object.hasOwn(current, key)
      ? items.filter((item) => !hasItem(key, item)).map((item) => `${key}: ${item}`)
      : [key],
  );
  const advice = `These were released (see recorded/${name}.json), so they must keep working. Put them back`;
  expect(missing, advice).toEqual([]);
  if (!IS_RECORDING) return;
  for (const [key, items] of Object.entries(current)) {
    recorded[key] = [...new Set([...(recorded[key] ?? []), ...items])];
  }
  writeRecorded(name, recorded);
}

/** Every field of some JSON with the types that it has, as `{ 'info[].frames[].delayCs': ['number'] }`. */
export function fieldsOf(value, path, fields = {}) {
  const type = value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
  fields[path] = [...new Set([...(fields[path] ?? []), type])];
  if (type === 'array') for (const item of value) fieldsOf(item, `${path}[]`, fields);
  if (type === 'object') for (const key of Object.keys(value)) fieldsOf(value[key], `${path}.${key}`, fields);
  return fields;
}
