// Tracks which objects in a bucket carry a redirect.
//
// S3 keeps a redirect in a header, which neither the ETag nor a listing covers. An old image address holds the same
// bytes as the image, so by its ETag it cannot be told from the image. Each such object therefore has a marker:
// a small object whose text is the redirect's target. The marker's own ETag is in the listing, so comparing it needs
// no further request, and no permission to read objects.
import type { Upload } from './destination.ts';
import { forEachConcurrently } from './sync.ts';
import { contentTypeOf, HTML_TYPE, md5 } from './uploads.ts';

const FOLDER = '.gifbuild-redirects/';
/** Present once every redirect in the bucket has a marker. */
const COMPLETE_KEY = `${FOLDER}complete`;
/** A marker's text, when it is not a target. */
const NO_REDIRECT = 'none';
const UNKNOWN = 'unknown';

export interface MarkerStore {
  /** From each key to its ETag, as of the listing. */
  readonly etags: ReadonlyMap<string, string>;
  putMarker(key: string, text: string): Promise<void>;
  /** Undefined if the object's headers may not be read. */
  hasRedirectHeader(key: string): Promise<boolean | undefined>;
}

export function markerKey(key: string): string {
  return FOLDER + md5(key);
}

export class RedirectMarkers {
  readonly #store: MarkerStore;
  /** Objects that have no marker, but have or may have a redirect. */
  readonly #unmarked = new Set<string>();

  constructor(store: MarkerStore) {
    this.#store = store;
  }

  /** Finds the redirects in a bucket that was filled without markers. Changes nothing. */
  async findUnmarked(): Promise<void> {
    const { etags } = this.#store;
    if (etags.has(COMPLETE_KEY)) return;
    const keys = [...etags.keys()].filter(
      (key) => !key.startsWith('.') && key.includes('.') && contentTypeOf(key) !== HTML_TYPE,
    );
    const copies = new Map<string | undefined, number>();
    for (const key of keys) copies.set(etags.get(key), (copies.get(etags.get(key)) ?? 0) + 1);
    let canRead = true;
    await forEachConcurrently(keys, async (key) => {
      const hasRedirect = canRead ? await this.#store.hasRedirectHeader(key) : undefined;
      if (hasRedirect === undefined) canRead = false;
      // Without its headers, the only sign of a redirect is that the object is a copy of another.
      if (hasRedirect ?? copies.get(etags.get(key)) !== 1) this.#unmarked.add(key);
    });
  }

  /** Stores what `findUnmarked` found, so that it need not look again. */
  async saveUnmarked(): Promise<void> {
    if (this.#store.etags.has(COMPLETE_KEY)) return;
    await forEachConcurrently([...this.#unmarked], (key) => this.#store.putMarker(markerKey(key), UNKNOWN));
    await this.#store.putMarker(COMPLETE_KEY, 'complete');
  }

  /** Whether the object is known to have the upload's redirect, or like the upload to have none. */
  matches({ key, contentType, redirect }: Upload): boolean {
    if (this.#unmarked.has(key)) return false;
    const etag = this.#store.etags.get(markerKey(key));
    // A redirect page names its target, so its own ETag is enough.
    if (etag === undefined) return redirect === undefined || contentType === HTML_TYPE;
    return etag === md5(redirect ?? NO_REDIRECT);
  }

  /** Runs `store` so that the marker is never wrong, wherever the run is interrupted. */
  async whileStoring(upload: Upload, store: () => Promise<void>): Promise<void> {
    if (this.matches(upload)) return store();
    await this.#store.putMarker(markerKey(upload.key), UNKNOWN);
    await store();
    await this.#store.putMarker(markerKey(upload.key), upload.redirect ?? NO_REDIRECT);
  }
}
