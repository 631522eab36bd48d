// Text that was typed in the spec's editor and is not yet in the file. It is kept until it is saved or given up, even
// if the editor closes, another GIF is opened or the watcher stops.
import { computed, signal } from '@preact/signals';
import { connections } from '../store/project.ts';
import type { Failure } from '../store/session.ts';
import { newUndoGroup, pendingWrites, replaceText, spec } from '../store/spec.ts';

export interface UnsavedText {
  /** The file's text that the typing started from. */
  readonly before: string;
  readonly after: string;
  /** Why the last attempt to save it failed. */
  readonly failure?: Failure;
}

const SAVE_AFTER_MS = 500;
/** Typing that follows a pause this long is another step to undo. */
const NEW_STEP_AFTER_MS = 2000;

/** By slug. */
export const unsavedTexts = signal<ReadonlyMap<string, UnsavedText>>(new Map());

let timer: ReturnType<typeof setTimeout> | undefined;
let saving = Promise.resolve();
let step = { undoGroup: '', lastKeyMs: -Infinity };

function keep(slug: string, text: UnsavedText | undefined): void {
  const texts = new Map(unsavedTexts.peek());
  if (text) texts.set(slug, text);
  else texts.delete(slug);
  unsavedTexts.value = texts;
}

export function typeText(slug: string, before: string, after: string): void {
  const nowMs = performance.now();
  step = {
    undoGroup: nowMs - step.lastKeyMs > NEW_STEP_AFTER_MS ? newUndoGroup() : step.undoGroup,
    lastKeyMs: nowMs,
  };
  keep(slug, { before, ...unsavedTexts.value.get(slug), after });
  clearTimeout(timer);
  timer = setTimeout(() => saveText(slug), SAVE_AFTER_MS);
}

/** Saves now. Text that conflicts with the file waits for `resolveConflict`. */
export function saveText(slug: string): Promise<void> {
  saving = saving.then(async () => {
    const sent = unsavedTexts.value.get(slug);
    if (!sent || slug !== spec.value?.slug) return;
    const failure = await replaceText(slug, { ...sent, undoGroup: step.undoGroup });
    const after = unsavedTexts.value.get(slug)?.after;
    if (after === undefined) return;
    if (failure) keep(slug, { before: sent.before, after, failure });
    else keep(slug, after === sent.after ? undefined : { before: sent.after, after });
  });
  return saving;
}

export function resolveConflict(slug: string, winner: 'typed' | 'file'): void {
  const after = unsavedTexts.value.get(slug)?.after;
  if (winner === 'file' || after === undefined || !spec.value) keep(slug, undefined);
  else {
    step = { undoGroup: newUndoGroup(), lastKeyMs: -Infinity };
    keep(slug, { before: spec.value.text, after });
    void saveText(slug);
  }
}

export function guardUnsavedText(): void {
  // Saving is tried again when the watcher comes back, and when the user comes back to that GIF.
  const openSlug = computed(() => spec.value?.slug ?? '');
  for (const change of [connections, openSlug]) change.subscribe(() => void saveText(openSlug.peek()));
  addEventListener('beforeunload', (event) => {
    if (unsavedTexts.value.size > 0 || pendingWrites.value > 0) event.preventDefault();
  });
}
