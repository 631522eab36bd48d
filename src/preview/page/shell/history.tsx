// Undo and redo.
import type { JSX } from 'preact';
import { isOffline } from '../store/project.ts';
import { redo, spec, undo } from '../store/spec.ts';
import { Icon } from '../ui/icon.tsx';
import { useKeys } from '../ui/keys.ts';

export function History(): JSX.Element {
  useKeys({ 'Ctrl+z': ({ shiftKey }) => (shiftKey ? redo() : undo()), 'Ctrl+y': redo });
  const { canUndo, canRedo } = (!isOffline.value && spec.value) || {};
  return (
    <div class="history">
      <button
        type="button"
        class="tool"
        aria-label="Undo"
        title="Undo (Ctrl-Z)"
        disabled={!canUndo}
        onClick={undo}
      >
        <Icon name="undo" />
      </button>
      <button
        type="button"
        class="tool"
        aria-label="Redo"
        title="Redo (Ctrl-Shift-Z)"
        disabled={!canRedo}
        onClick={redo}
      >
        <Icon name="redo" />
      </button>
    </div>
  );
}
