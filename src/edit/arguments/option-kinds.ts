// What an option is, and makers for the kinds that recur.
import { GRAPHIC_CONTROL_LABEL } from '../../gif/format.ts';
import type { Settings } from './settings.ts';
import * as value from './values.ts';

type Action = (settings: Settings, ...values: string[]) => void;

export interface Option {
  readonly short?: string;
  /** How many values follow. An optional one must be attached, as in `-O3` or `--lossy=80`. */
  readonly takes?: 1 | 2 | 'optional';
  /** What `--name`, `--no-name` and `--same-name` do; a form that is absent doesn't exist. */
  readonly on?: Action;
  readonly no?: Action;
  readonly same?: Action;
  /** Why it is refused, and what to do. */
  readonly refusal?: string;
}

type Group = 'general' | 'input' | 'frame' | 'output';

/** Makes an action that stores what `parse` returns. */
export function set<G extends Group, K extends keyof Settings[G], const Value extends Settings[G][K]>(
  group: G,
  key: K,
  parse: (...values: string[]) => Value | undefined,
): Action {
  return (settings, ...values) => {
    Object.assign(settings[group], { [key]: parse(...values) });
  };
}

/** An option whose `--no-` and `--same-` forms both return to the default. */
export function setting<G extends Group, K extends keyof Settings[G], const Value extends Settings[G][K]>(
  group: G,
  key: K,
  parse: (...values: string[]) => Value | undefined,
): Option {
  const reset = set(group, key, () => undefined);
  return { on: set(group, key, parse), no: reset, ...(group === 'frame' ? { same: reset } : {}) };
}

export function dropping(key: keyof Settings['frame'] & `drops${string}`): Option {
  return { no: set('frame', key, () => true), same: set('frame', key, () => undefined) };
}

export function infoDetail(key: 'showsColours' | 'showsExtensions' | 'showsSizes'): Option {
  return {
    ...setting('general', key, () => true),
    on: ({ general }) => Object.assign(general, { [key]: true, info: general.info ?? 'only' }),
  };
}

export function resizing(name: string, kind: 'exact' | 'fit' | 'touch'): Record<string, Option> {
  const option = (toDimensions: (text: string) => string): Option => ({
    takes: 1,
    ...setting('output', 'resize', (text) => value.resizeTo(kind, value.dimensions(toDimensions(text)))),
  });
  return {
    [name]: option((text) => text),
    [`${name}-width`]: option((text) => `${value.word(text)}x_`),
    [`${name}-height`]: option((text) => `_x${value.word(text)}`),
  };
}

export function addExtension({ additions }: Settings, label: number, text: string): void {
  if (label === GRAPHIC_CONTROL_LABEL) value.refuse('another number: that one holds the delay and disposal');
  additions.push({ type: 'extension', label, subBlocks: [Buffer.from(text)] });
}
