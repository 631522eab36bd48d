// Brings a destination up to date with a written site.
import { Bucket } from './bucket.ts';
import { invalidate } from './cloudfront.ts';
import { forEachAtOnce, planSync } from './sync.ts';
import type { Target } from './target.ts';
import { md5, uploadsFor } from './uploads.ts';

type Action = 'upload' | 'delete' | 'invalidate';

export interface PublishOptions {
  readonly siteDir: string;
  /** The path of `base_url`. */
  readonly root: string;
  readonly redirects: ReadonlyMap<string, string>;
  readonly deleteStrays: boolean;
  readonly dryRun: boolean;
  /** Told of each step once it is done or, in a dry run, in place of doing it. */
  readonly onStep: (action: Action, subject: string) => void;
}

export interface PublishResult {
  readonly uploaded: number;
  readonly uploadedBytes: number;
  readonly unchanged: number;
  /** Deleted if that was asked for, and otherwise still there. */
  readonly strays: number;
}

/** Names what the bucket held at the last invalidation, so that a run cut short before one is made good. */
const INVALIDATED_KEY = '.gifbuild-invalidated';

export async function publishSite(target: Target, options: PublishOptions): Promise<PublishResult> {
  const { destination, distribution } = target;
  const step = async (action: Action, subject: string, act: () => Promise<void>): Promise<void> => {
    if (!options.dryRun) await act();
    options.onStep(action, subject);
  };

  const uploads = uploadsFor(options.siteDir, options.redirects, destination);
  const { stages, unchanged, strays } = await planSync(uploads, destination);
  for (const stage of stages) {
    await forEachAtOnce(stage, (upload) => step('upload', upload.key, () => destination.put(upload)));
  }
  const doomed = options.deleteStrays ? strays : [];
  await forEachAtOnce(doomed, (key) => step('delete', key, () => destination.remove(key)));

  const changed = stages.flat();
  if (distribution && destination instanceof Bucket) {
    const held = [uploads.map((upload) => [upload.key, upload.md5]), options.deleteStrays ? [] : strays];
    const state = md5(JSON.stringify(held));
    if (changed.length + doomed.length > 0 || !destination.hasNote(INVALIDATED_KEY, state)) {
      await step('invalidate', distribution.id, async () => {
        await invalidate(distribution, options.root);
        await destination.putNote(INVALIDATED_KEY, state);
      });
    }
  }
  const uploadedBytes = changed.reduce((sum, { bytes }) => sum + bytes, 0);
  return { uploaded: changed.length, uploadedBytes, unchanged, strays: strays.length };
}
