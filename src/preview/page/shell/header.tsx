// The GIF's name and state, and the choice of view.
import { useSignalEffect } from '@preact/signals';
import type { JSX } from 'preact';
import { SpecToggle } from '../editor/spec-pane.tsx';
import { currentGif, STATE_WORDS } from '../store/project.ts';
import { isWritable, session } from '../store/session.ts';
import { showView, VIEWS, view } from '../store/view.ts';
import { useKeys } from '../ui/keys.ts';
import { percent } from '../ui/pointer.ts';
import { History } from './history.tsx';

export function Header(): JSX.Element {
  useKeys(Object.fromEntries(VIEWS.map(({ name }, index) => [index + 1, () => showView(name)])));
  useSignalEffect(() => {
    const gif = currentGif.value;
    document.title = `${gif?.state === 'failed' ? '✗ ' : ''}${gif ? `${gif.slug} · ` : ''}gifbuild`;
  });
  const gif = currentGif.value;
  return (
    <header>
      <div class="title">
        <h1 id="slug">{gif?.slug ?? 'Preview'}</h1>
        <span id="state" role="status" data-state={gif?.state}>
          {gif && STATE_WORDS[gif.state]}
        </span>
      </div>
      {isWritable.value && gif && <History />}
      {session.value?.isReadOnly && <span id="read-only">Read-only</span>}
      <div id="views" class="segments">
        {VIEWS.map(({ name, label, title }, index) => (
          <button
            key={name}
            type="button"
            data-view={name}
            title={`${title} (${index + 1})`}
            aria-pressed={view.value === name}
            onClick={() => showView(name)}
          >
            {label}
          </button>
        ))}
      </div>
      {gif && <SpecToggle />}
      <div id="progress" style={{ width: percent(gif?.progress ?? 0) }} />
    </header>
  );
}
