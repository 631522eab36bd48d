// The clips in playing order, and the settings of the chosen one.
import { useComputed } from '@preact/signals';
import type { JSX } from 'preact';
import { checkRange, Field } from '../../ui/fields.tsx';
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
        <Field
          label="Speed"
          value={clip.speed}
          placeholder="1"
          check={(text) => checkRange(text, { min: 0.01, max: 100 })}
          onCommit={(speed) => editor.setClip({ speed: Number(speed) || undefined })}
        />
        <Field
          label="Hold, s"
          value={clip.holdSeconds}
          placeholder="0"
          check={checkSeconds}
          onCommit={(seconds) => editor.setClip({ holdSeconds: Number(seconds) || undefined })}
        />
        <fieldset
          class="footage-group"
          title="Seconds over which to ease into this clip's crop. First split the clip, choose it above the picture, and drag a box"
          disabled={!canZoom(clips, selected)}
        >
          <Field
            label="Zoom, s"
            value={clip.zoomSeconds}
            placeholder="0"
            check={checkSeconds}
            onCommit={(seconds) => editor.setClip({ zoomSeconds: Number(seconds) || undefined })}
          />
        </fieldset>
      </fieldset>
    </div>
  );
}

function checkSeconds(text: string): string | undefined {
  return checkRange(text, { min: 0, max: MAX_SECONDS });
}
