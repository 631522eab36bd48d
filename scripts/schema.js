// Writes the JSON Schemas with which editors complete and check keys. They come from the validator itself.
import { mkdirSync, writeFileSync } from 'node:fs';
import { toJsonSchema } from '@valibot/to-json-schema';
import { SPEC_SCHEMA } from '../src/spec/schema.ts';
import { SITE_SCHEMA } from '../src/spec/site-files/schema.ts';
import { KEY_ALIASES } from '../src/spec/toml/keys.ts';

function convert(schema) {
  const { $schema, $defs, ...converted } = toJsonSchema(schema, {
    // Each key's reader is described by the metadata beside it.
    ignoreActions: ['raw_transform'],
    overrideSchema({ valibotSchema, jsonSchema }) {
      if (valibotSchema.type === 'lazy') {
        // A key that may be a plain value or a table.
        const anyOf = ['', {}].map((example) => convert(valibotSchema.getter(example)));
        return { description: anyOf[0].description, anyOf };
      }
      if (valibotSchema.type !== 'object') return undefined;
      const { properties } = jsonSchema;
      for (const [alias, key] of KEY_ALIASES) if (properties[key]) properties[alias] = properties[key];
      return { ...jsonSchema, additionalProperties: false };
    },
  });
  return converted;
}

mkdirSync('schema', { recursive: true });
for (const [name, title, schema] of [
  ['spec', 'gifbuild spec', SPEC_SCHEMA],
  ['site', 'gifbuild site.toml', SITE_SCHEMA],
]) {
  // Other keys at the top level are data for templates.
  const json = {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title,
    ...convert(schema),
    additionalProperties: true,
  };
  writeFileSync(`schema/${name}.json`, `${JSON.stringify(json, undefined, 2)}\n`);
}
