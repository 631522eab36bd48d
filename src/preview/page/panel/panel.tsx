// The panel beside the picture.
import type { JSX } from 'preact';
import { builtGif } from '../store/gif.ts';
import { Figures, FileSize, Palette } from './facts.tsx';

export function Panel(): JSX.Element {
  const built = builtGif.value;
  return (
    <aside aria-label="About this GIF">
      <div id="facts">
        {built && <FileSize {...built} />}
        {built && <Figures {...built} />}
        {built && <Palette {...built} />}
      </div>
      <section class="keys" aria-label="Keys">
        <span>
          <kbd>Space</kbd> pause
        </span>
        <span>
          <kbd>←</kbd>
          <kbd>→</kbd> step
        </span>
        <span>
          <kbd>1</kbd>–<kbd>6</kbd> views
        </span>
        <span>
          <kbd>↑</kbd>
          <kbd>↓</kbd> GIFs
        </span>
      </section>
    </aside>
  );
}
