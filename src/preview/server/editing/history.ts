// What the page has changed in one file, as whole copies, so that undoing restores every byte.

interface Step {
  readonly before: Buffer;
  readonly after: Buffer;
  readonly group: string | undefined;
}

export type Direction = 'undo' | 'redo';

const MAX_STEPS = 500;
const MAX_BYTES = 8 * 1024 ** 2;

export class History {
  #done: Step[] = [];
  #undone: Step[] = [];

  record(before: Buffer, after: Buffer, group: string | undefined): void {
    // Someone else has changed the file, so the earlier steps would undo their work too.
    if (!this.#done.at(-1)?.after.equals(before)) this.#done = [];
    const continues = group !== undefined && this.#done.at(-1)?.group === group && this.#undone.length === 0;
    const earlier = continues ? this.#done.pop() : undefined;
    this.#done.push({ before: earlier?.before ?? before, after, group });
    this.#undone = [];
    const size = (): number =>
      this.#done.reduce((sum, step) => sum + step.before.length + step.after.length, 0);
    while (this.#done.length > MAX_STEPS || size() > MAX_BYTES) this.#done.shift();
  }

  hasStep(direction: Direction): boolean {
    return (direction === 'undo' ? this.#done : this.#undone).length > 0;
  }

  /** What the file would become. Undefined if there is no such step, or if the file is not as the page left it. */
  peek(direction: Direction, current: Buffer): Buffer | undefined {
    const step = (direction === 'undo' ? this.#done : this.#undone).at(-1);
    const [from, to] = direction === 'undo' ? [step?.after, step?.before] : [step?.before, step?.after];
    return from?.equals(current) ? to : undefined;
  }

  /** Call this once the result of `peek` has been written. */
  step(direction: Direction): void {
    const [from, to] = direction === 'undo' ? [this.#done, this.#undone] : [this.#undone, this.#done];
    to.push(...from.splice(-1));
  }
}
