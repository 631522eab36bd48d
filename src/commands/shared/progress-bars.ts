// A progress bar for each GIF that is being made, redrawn beneath the ordinary output.

import { overallProgress, type Stage } from '../../render/report.ts';
import { printable } from '../../system/diagnostic.ts';
import { clamp } from '../../system/numbers.ts';
import { count } from '../../system/units.ts';

const BAR_CELLS = 24;
const REDRAW_MS = 80;
/** A rate that is measured over less time than this jumps about. */
const MIN_MEASURING_MS = 200;

interface Sample {
  readonly fraction: number;
  readonly timeMs: number;
}

interface Bar {
  readonly stage: Stage;
  /** The time left is worked out from the rate since this stage began. */
  readonly first: Sample;
  readonly latest: Sample;
  readonly msLeft: number | undefined;
}

export class ProgressBars {
  readonly #bars = new Map<string, Bar>();
  readonly #countGifs: (() => number) | undefined;
  #gifs: number | undefined;
  #done = 0;
  #screen: typeof import('log-update').default | undefined;
  #timer: NodeJS.Timeout | undefined;

  /** With `countGifs`, a last line says how many of them are done. It is called only if there is something to draw. */
  constructor(countGifs?: () => number) {
    this.#countGifs = countGifs;
  }

  /** `fraction` is of the stage. */
  set(name: string, stage: Stage, fraction: number): void {
    const earlier = this.#bars.get(name);
    const latest = { fraction: overallProgress(stage, clamp(fraction, 0, 1)), timeMs: performance.now() };
    const first = earlier?.stage === stage ? earlier.first : latest;
    this.#bars.set(name, { stage, first, latest, msLeft: estimateMsLeft(first, latest) ?? earlier?.msLeft });
    // Loaded late, so that a quick build never pays for it.
    this.#timer ??= setTimeout(async () => {
      // A terminal that nobody has sized, as in a container, says that it has no room at all.
      process.stderr.columns ||= 80;
      process.stderr.rows ||= 24;
      this.#screen ??= (await import('log-update')).createLogUpdate(process.stderr, { showCursor: true });
      this.#timer = undefined;
      this.#draw();
    }, REDRAW_MS).unref();
  }

  /** Counts a GIF as done, whether or not it had a bar. */
  finish(name: string): void {
    this.#bars.delete(name);
    this.#done++;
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
    if (this.#bars.size === 0 || !this.#screen) return;
    const lines = [...this.#bars].map(([name, { stage, latest, msLeft }]) => {
      const filled = Math.round(latest.fraction * BAR_CELLS);
      const cells = '█'.repeat(filled) + '░'.repeat(BAR_CELLS - filled);
      const percent = `${Math.floor(latest.fraction * 100)}%`.padStart(4);
      const left = msLeft === undefined ? '' : `${formatWait(msLeft)} left`;
      return `${stage} ${cells} ${percent} ${left.padStart(11)}  ${printable(name)}`;
    });
    this.#gifs ??= this.#countGifs?.();
    if (this.#gifs !== undefined)
      lines.push(`${Math.min(this.#done, this.#gifs)} of ${count(this.#gifs, 'GIF')} done`);
    this.#screen(lines.join('\n'));
  }
}

function estimateMsLeft(first: Sample, latest: Sample): number | undefined {
  const [gained, elapsedMs] = [latest.fraction - first.fraction, latest.timeMs - first.timeMs];
  return gained > 0 && elapsedMs >= MIN_MEASURING_MS
    ? ((1 - latest.fraction) * elapsedMs) / gained
    : undefined;
}

function formatWait(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  return seconds < 100 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
