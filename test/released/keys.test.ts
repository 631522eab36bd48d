// The keys of specs and of site.toml, and the values that they take, are only ever added to.
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { gifbuild } from '../support/cli.ts';
import { picture, svg } from '../support/pictures.ts';
import { makeProject } from '../support/project.ts';
import { expectNothingMissing } from './recorded.ts';

const alternatives = (schema) => [schema, ...(schema.anyOf ?? []).flatMap(alternatives)];

/** From each key, such as `caption[].font` or `target.*.width`, to its schema. */
function keysOf(schema, path = '') {
  return alternatives(schema).flatMap(({ properties = {}, additionalProperties, items }) => {
    const named = additionalProperties instanceof Object ? { '*': additionalProperties } : {};
    return [
      ...Object.entries({ ...properties, ...named }).flatMap(([key, child]) => [
        [path + key, child],
        ...keysOf(child, `${path}${key}.`),
      ]),
      ...(items ? keysOf(items, `${path.slice(0, -1)}[].`) : []),
    ];
  });
}

/** Keywords, their aliases (which only a pattern such as `^([nN][oO]|…)$` holds) and the ends of ranges. */
function valuesOf(schema) {
  return alternatives(schema).flatMap(
    ({ enum: listed = [], examples = [], pattern = '', items, minimum, maximum }) => {
      const words =
        /^\^\(([\w|:=-]+)\)\$$/.exec(pattern.replace(/\[([a-z])[A-Z]\]/g, '$1'))?.[1].split('|') ?? [];
      // A key takes a bare `true` or `false` only if it takes that word.
      const switches = [true, false].filter((value) => words.includes(String(value)));
      const bounds = [minimum, maximum].filter((bound) => bound !== undefined);
      return [...listed, ...examples, ...words, ...switches, ...bounds, ...(items ? valuesOf(items) : [])];
    },
  );
}

// The schemas are made from the validator itself.
test.each(['spec', 'site'])('schema/%s.json has every key, and takes every value that it did', (name) => {
  const keys = new Map(
    keysOf(JSON.parse(readFileSync(new URL(`../../schema/${name}.json`, import.meta.url), 'utf8'))),
  );
  const values = Object.fromEntries([...keys].map(([key, schema]) => [key, valuesOf(schema)]));
  const ajv = new Ajv({ strict: false });
  const isTaken = (key, value) => ajv.validate(keys.get(key), value);
  expectNothingMissing(`${name}-keys`, values, isTaken);
});

test('the names that no schema lists are still known: targets, built-in fonts and functions', async () => {
  const frame = "[[frame]]\nimage = 'red.png'\n";
  const targets = ['github', 'discord', 'discord-emoji', 'slack-emoji', 'x', 'mastodon'];
  const weights = ['extralight', 'light', 'regular', 'medium', 'semibold', 'bold', 'extrabold'];
  const unary = `sin cos tan asin acos atan sinh cosh tanh radians degrees sqrt cbrt exp log log2 log10
    abs sign floor ceil round trunc int`;
  const terms = [
    ...unary.split(/\s+/).map((name) => `${name}(1)`),
    ...['atan2', 'pow', 'hypot', 'min', 'max'].map((name) => `${name}(1, 2)`),
    ...['clamp', 'lerp'].map((name) => `${name}(1, 2, 3)`),
    ...'+ - * / // % ** < <= > >= == !='.split(' ').map((operator) => `3 ${operator} 2`),
    ...['index', 't', 'pi', 'tau', 'e', '1:d', '1:02X', '1:x', '1:.1f', '1:.0%', '1:03d'],
  ];
  const root = makeProject({
    'sources/red.png': picture('red', { width: 64, height: 64 }),
    'sources/x.svg': svg('<desc>TEXT</desc><rect width="9" height="9"/>'),
    'sources/terms.toml': `[svg]\nfile = 'x.svg'\n[[phase]]\nsteps = 1\nreplace.TEXT = '{${terms.join('} {')}}'`,
    'sources/fonts.toml':
      frame + weights.map((name) => `[[caption]]\ntext = 'a'\nfont = 'assistant-${name}.ttf'\n`).join(''),
    ...Object.fromEntries(
      targets.map((name) => [`sources/${name}.toml`, `${frame}[output]\ntarget = '${name}'`]),
    ),
  });
  expect(await gifbuild(root, ['build'])).toMatchObject({ status: 0, stderr: '' });
});
