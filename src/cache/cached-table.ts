// A map that is kept in a cache file between runs.
import { readCachedValue, writeCachedValue } from './cache-file.ts';

export class CachedTable<T> {
  readonly #path: string;
  readonly #validity: string;
  readonly #entries: Map<string, T>;
  #isChanged = false;

  /** Entries that were saved under another `validity` are dropped. */
  constructor(path: string, validity: string) {
    this.#path = path;
    this.#validity = validity;
    this.#entries = new Map(readCachedValue<[string, T][]>(path, validity));
  }

  get(key: string): T | undefined {
    return this.#entries.get(key);
  }

  set(key: string, value: T): void {
    this.#entries.set(key, value);
    this.#isChanged = true;
  }

  /** Drops the entries that are no longer needed, so that the file does not grow for ever. */
  save(isNeeded: (key: string) => boolean): void {
    if (!this.#isChanged) return;
    const entries = [...this.#entries].filter(([key]) => isNeeded(key));
    writeCachedValue(this.#path, this.#validity, entries);
  }
}
