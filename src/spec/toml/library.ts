// smol-toml's CommonJS build is one file and its module build is nine, so requiring it starts sooner.
import { createRequire } from 'node:module';

export const { parse, stringify, TomlDate, TomlError } = createRequire(import.meta.url)(
  'smol-toml',
) as typeof import('smol-toml');

export type TomlDate = import('smol-toml').TomlDate;
export type TomlError = import('smol-toml').TomlError;
