// The clips in playing order, and the settings of the chosen one.
import { useComputed, useSignal } from '@preact/signals';
import type { JSX } from 'preact';
import { Icon } from '../../ui/icon.tsx';
import { formatClock } from '../clock.ts';
import { canSplit, canZoom } from '../cut/clips.ts';
import type { FootageProps } from '../footage.ts';
import { Tool } from './controls.tsx';

const MAX_SECONDS = 600;

export function ClipBar({ footage }: FootageProps): JSX.Element | null {
  const { editor, player } = footage;
  const maySplit = useComputed(() => {
    const frame = player.frame.value;
    return frame !== undefined && editor.clips.value.some((clip) => canSplit(clip, frame));
  }).value;
  const [clips, selected] = [editor.clips.value, editor.selected.value];
  const clip = clips[selected];
  if (!clip) return null;
  return (
    <div class="footage-bar">
      <fieldset class="footage-group clip-list" aria-label="Clips, in playing order">
        {clips.map(({ origin, startSeconds, endSeconds }, index) => (
          <button
            key={origin}
            type="button"
            class="button clip-choice"
            title={`${formatClock(startSeconds)} – ${formatClock(endSeconds)}`}
            aria-pressed={index === selected}
            onClick={() => footage.chooseClip(index)}
          >
            {`Clip ${index + 1}`} <small>{`${(endSeconds - startSeconds).toFixed(2)} s`}</small>
          </button>
        ))}
      </fieldset>
      <div class="footage-group">
        <button
          type="button"
          class="button"
          title="Split the clip before this frame (S)"
          disabled={!maySplit}
          onClick={() => footage.split()}
        >
          Split
        </button>
        <button
          type="button"
          class="button"
          title="Add a clip from this frame (A)"
          onClick={() => footage.addClip()}
        >
          Add clip
        </button>
        {clips.length > 1 && (
          <>
            <Tool name="Play this clip earlier" isDisabled={selected === 0} onPress={() => editor.move(-1)}>
              ←
            </Tool>
            <Tool
              name="Play this clip later"
              isDisabled={selected === clips.length - 1}
              onPress={() => editor.move(1)}
            >
              →
            </Tool>
            <Tool name="Delete this clip" shortcut="Delete" onPress={() => editor.delete()}>
              <Icon name="close" />
            </Tool>
          </>
        )}
      </div>
      <fieldset class="footage-group footage-end" aria-label={`Settings of clip ${selected + 1}`}>
        <NumberField
          label="Speed"
          unit="×"
          title="2 is twice as fast"
          value={clip.speed ?? 1}
          min={0.01}
          max={100}
          save={(speed) => editor.setClip({ speed: speed === 1 ? undefined : speed })}
        />
        <NumberField
          label="Hold"
          unit="s"
          title="Extra seconds on this clip's last frame"
          value={clip.holdSeconds ?? 0}
          save={(seconds) => editor.setClip({ holdSeconds: seconds || undefined })}
        />
        <NumberField
          label="Zoom"
          unit="s"
          title="Seconds over which to ease into this clip's crop. It needs another crop than the clip before"
          value={clip.zoomSeconds ?? 0}
          isDisabled={!canZoom(clips, selected)}
          save={(seconds) => editor.setClip({ zoomSeconds: seconds || undefined })}
        />
      </fieldset>
    </div>
  );
}

interface NumberFieldProps {
  readonly label: string;
  readonly unit: string;
  readonly title: string;
  readonly value: number;
  readonly min?: number;
  readonly max?: number;
  readonly isDisabled?: boolean;
  save(value: number): Promise<unknown>;
}

/** It saves on Enter or on leaving. A number out of range is refused, with the browser's own explanation. */
function NumberField({
  label,
  unit,
  title,
  value,
  min = 0,
  max = MAX_SECONDS,
  isDisabled,
  save,
}: NumberFieldProps): JSX.Element {
  const typed = useSignal<string>();
  return (
    <label title={title}>
      {label}
      <input
        type="number"
        step="any"
        required
        min={min}
        max={max}
        disabled={isDisabled}
        value={typed.value ?? value}
        onInput={({ currentTarget }) => {
          typed.value = currentTarget.value;
        }}
        onChange={async ({ currentTarget }) => {
          const text = currentTarget.value;
          if (!currentTarget.reportValidity()) return;
          await save(currentTarget.valueAsNumber);
          if (typed.peek() === text) typed.value = undefined;
        }}
        onBlur={({ currentTarget }) => {
          if (!currentTarget.validity.valid) typed.value = undefined;
        }}
        onKeyDown={({ key, currentTarget }) =>
          key === 'Enter' && currentTarget.validity.valid && currentTarget.blur()
        }
      />
      {unit}
    </label>
  );
}
