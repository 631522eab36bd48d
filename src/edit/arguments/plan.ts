// Works out, before any GIF is read or written, which settings apply to which files and frames.
import type { ExtensionBlock } from '../../gif/types.ts';
import { UsageError } from '../../system/diagnostic.ts';
import { FRAME_CHANGES } from './options.ts';
import type { FrameSettings, GeneralSettings, InputSettings, OutputSettings, Settings } from './settings.ts';
import { BadValue } from './values.ts';
import { splitWords, type Word } from './words.ts';

/** The settings in force where a file or a selection was named. */
export interface Use {
  readonly settings: FrameSettings;
  /** For its first frame. */
  readonly additions: readonly ExtensionBlock[];
}

export interface FrameChange {
  readonly kind: Exclude<(typeof FRAME_CHANGES)[number], 'done'>;
  readonly targets: string[];
  readonly inputs: Input[];
}

export interface Input {
  /** `-` is standard input. */
  readonly path: string;
  readonly reading: InputSettings;
  readonly whole: Use;
  readonly selections: (Use & { readonly text: string })[];
  readonly changes: FrameChange[];
  /** For the modes that write each input on its own. */
  output: OutputSettings;
}

export interface Plan {
  readonly general: GeneralSettings;
  readonly inputs: readonly Input[];
  readonly output: OutputSettings;
  /** Extensions given after the last frame. */
  readonly trailing: readonly ExtensionBlock[];
  /** Options that came too late to affect anything. */
  readonly unused: readonly string[];
}

export function planEdit(args: readonly string[]): Plan {
  const settings: Settings = { general: {}, input: {}, frame: {}, output: {}, additions: [] };
  const inputs: Input[] = [];
  let change: FrameChange | undefined;
  const unused = { frame: [] as string[], input: [] as string[] };

  const use = (): Use => {
    unused.frame = [];
    return { settings: { ...settings.frame }, additions: settings.additions.splice(0) };
  };
  const addInput = (path: string): Input => {
    if (change?.kind === 'delete') change = undefined;
    unused.input = [];
    const input = {
      path,
      reading: { ...settings.input },
      whole: use(),
      selections: [],
      changes: [],
      output: { ...settings.output },
    };
    (change?.inputs ?? inputs).push(input);
    return input;
  };
  const current = (): Input => inputs.at(-1) ?? addInput('-');

  for (const word of splitWords(args)) {
    if (word.kind === 'option') {
      const kind = FRAME_CHANGES.find((name) => name === word.name);
      if (kind) {
        const owner = current();
        change = kind === 'done' ? undefined : { kind, targets: [], inputs: [] };
        if (change) owner.changes.push(change);
        continue;
      }
      const before = structuredClone({
        frame: settings.frame,
        input: settings.input,
        mode: settings.general.mode,
      });
      apply(word, settings);
      for (const group of ['frame', 'input'] as const) {
        if (JSON.stringify(before[group]) !== JSON.stringify(settings[group])) unused[group].push(word.text);
      }
      if (
        before.mode !== settings.general.mode &&
        (before.mode || (inputs.length > 0 && word.name !== 'merge'))
      ) {
        throw new UsageError(`it is too late for ${word.text}`, {
          remedy: 'Give one mode, before any file.',
        });
      }
    } else if (word.kind === 'file') {
      addInput(word.text);
    } else if (change && change.kind !== 'append' && change.inputs.length === 0) {
      const wantsTarget = change.kind === 'delete' || change.targets.length === 0;
      if (wantsTarget) change.targets.push(word.text);
      else selectAgain(change, current()).selections.push({ text: word.text, ...use() });
    } else {
      const input = change ? (change.inputs.at(-1) ?? selectAgain(change, current())) : current();
      input.selections.push({ text: word.text, ...use() });
    }
  }
  current().output = settings.output;
  check(settings.general, inputs);
  return {
    general: settings.general,
    inputs,
    output: settings.output,
    trailing: settings.additions,
    unused: [...unused.frame, ...unused.input],
  };
}

/** A selection with no file before it, as in `--append '#0'`, takes frames of the GIF being changed. */
function selectAgain(change: FrameChange, input: Input): Input {
  const again = { ...input, whole: { ...input.whole, additions: [] }, selections: [], changes: [] };
  change.inputs.push(again);
  return again;
}

function apply({ option, form, text, values }: Word & { kind: 'option' }, settings: Settings): void {
  try {
    option[form]?.(settings, ...values);
  } catch (thrown) {
    if (!(thrown instanceof BadValue)) throw thrown;
    throw new UsageError(`${text} cannot be '${values.join(' ')}'`, { remedy: `Give ${thrown.message}.` });
  }
}

function check({ info, mode }: GeneralSettings, inputs: readonly Input[]): void {
  if (info === 'only' && mode) {
    throw new UsageError(`--info writes no GIF, so it cannot go with --${mode}`, {
      remedy: 'Give -II to have both.',
    });
  }
  for (const { changes, selections, path } of inputs) {
    if (changes.length > 0 && selections.length > 0) {
      throw new UsageError(`${path} has both frame selections and frame changes`, {
        remedy: 'Use one or the other.',
      });
    }
    for (const { kind, targets, inputs: added } of changes) {
      if (kind !== 'append' && targets.length === 0) {
        throw new UsageError(`--${kind} needs a frame selection`, {
          remedy: `Write --${kind} "#0", with the quotes.`,
        });
      }
      if (kind !== 'delete' && added.length === 0) {
        throw new UsageError(`--${kind} needs a GIF to add`, { remedy: 'Name one after it.' });
      }
    }
  }
}
