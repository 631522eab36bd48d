// The buttons above the filmstrip: playing, marking the cut, and zooming.
import { useSignal } from '@preact/signals';
import type { ComponentChildren, JSX } from 'preact';
import { canEdit } from '../../store/spec.ts';
import { Icon } from '../../ui/icon.tsx';
import { formatClock, parseClock } from '../clock.ts';
import type { FootageProps } from '../footage.ts';

export const ZOOM_STEP = 2;

interface ToolProps {
  readonly name: string;
  readonly shortcut?: string;
  readonly isDisabled?: boolean;
  readonly children: ComponentChildren;
  onPress(): void;
}

/** A button that shows only a symbol. */
export function Tool({ name, shortcut, isDisabled, onPress, children }: ToolProps): JSX.Element {
  const title = shortcut ? `${name} (${shortcut})` : name;
  return (
    <button
      type="button"
      class="tool"
      title={title}
      aria-label={name}
      disabled={isDisabled}
      onClick={onPress}
    >
      {children}
    </button>
  );
}

export function Controls({ footage }: FootageProps): JSX.Element {
  const { player, viewport } = footage;
  const isPlaying = player.isPlaying.value;
  const zoom = (factor: number) => () => viewport.zoom(factor, player.seconds.peek());
  return (
    <div class="footage-bar">
      <div class="footage-group footage-transport">
        <Tool name="Back a frame" shortcut="←" onPress={() => player.step(-1)}>
          <Icon name="back" />
        </Tool>
        <Tool name={isPlaying ? 'Pause' : 'Play'} shortcut="Space" onPress={() => player.toggle()}>
          <Icon name={isPlaying ? 'pause' : 'play'} />
        </Tool>
        <Tool name="Forward a frame" shortcut="→" onPress={() => player.step(1)}>
          <Icon name="forward" />
        </Tool>
        <Clock footage={footage} />
      </div>
      {canEdit.value && (
        <div class="footage-group">
          <button
            type="button"
            class="button"
            title="Make this frame the first"
            onClick={() => footage.mark('start')}
          >
            Start here <kbd>I</kbd>
          </button>
          <button
            type="button"
            class="button"
            title="Make this frame the last"
            onClick={() => footage.mark('end')}
          >
            End here <kbd>O</kbd>
          </button>
        </div>
      )}
      <div class="footage-group footage-end">
        <Tool name="Zoom out" shortcut="−" onPress={zoom(1 / ZOOM_STEP)}>
          −
        </Tool>
        <Tool name="Zoom in" shortcut="+" onPress={zoom(ZOOM_STEP)}>
          +
        </Tool>
        <Tool name="Zoom to the cut" onPress={() => footage.showCut()}>
          Cut
        </Tool>
        <Tool name="Zoom to all of the video" onPress={() => viewport.showAll()}>
          All
        </Tool>
      </div>
    </div>
  );
}

/** The playhead's time. Typing another goes to the frame that a cut with that start would begin with. */
function Clock({ footage: { player, editor } }: FootageProps): JSX.Element {
  const typed = useSignal<string>();
  const seconds = parseClock(typed.value ?? '0');
  return (
    <input
      id="footage-time"
      aria-label="Time in the video"
      aria-invalid={seconds === undefined}
      title="Type a time, such as 1:24.5, and press Enter"
      autocomplete="off"
      value={typed.value ?? formatClock(player.seconds.value)}
      onFocus={({ currentTarget }) => {
        typed.value = currentTarget.value;
        currentTarget.select();
      }}
      onInput={({ currentTarget }) => {
        typed.value = currentTarget.value;
      }}
      onBlur={() => {
        typed.value = undefined;
      }}
      onKeyDown={({ key, currentTarget }) => {
        const wanted = key === 'Enter' ? parseClock(currentTarget.value) : undefined;
        if (wanted !== undefined) {
          player.seekStart(wanted);
          editor.selectAt(wanted);
        }
        if (wanted !== undefined || key === 'Escape') currentTarget.blur();
      }}
    />
  );
}
