// A progress bar for each running build, redrawn beneath the ordinary output.

import { printable } from '../../system/diagnostic.ts';
import { clamp } from '../../system/numbers.ts';

const BAR_CELLS = 24;
const REDRAW_MS = 80;

export class ProgressBars {
  readonly #bars = new Map<string, { label: string; fraction: number }>();
  #screen: typeof import('log-update').default | undefined;
  #timer: NodeJS.Timeout | undefined;

  set(name: string, label: string, fraction: number): void {
    this.#bars.set(name, { label, fraction: clamp(fraction, 0, 1) });
    // Loaded late, so that a quick build never pays for it.
    this.#timer ??= setTimeout(async () => {
      this.#screen ??= (await import('log-update')).createLogUpdate(process.stderr, { showCursor: true });
      this.#timer = undefined;
      this.#draw();
    }, REDRAW_MS).unref();
  }

  remove(name: string): void {
    this.#bars.delete(name);
  }

  /** Hides the bars, runs something that prints, and draws them again. */
  whileHidden(work: () => void): void {
    this.#screen?.clear();
    work();
    this.#draw();
  }

  close(): void {
    this.whileHidden(() => this.#bars.clear());
  }

  #draw(): void {
    const lines = [...this.#bars].map(([name, { label, fraction }]) => {
      const filled = Math.round(fraction * BAR_CELLS);
      return `${label.padEnd(8)} ${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} ${printable(name)}`;
    });
    if (lines.length > 0) this.#screen?.(lines.join('\n'));
  }
}
