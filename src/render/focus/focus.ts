// Applies `output.focus` to a scene. See docs/focus.md.
import type { Encoding } from '../../spec/types.ts';
import { UserError } from '../../system/diagnostic.ts';
import type { Box, Size } from '../../system/geometry.ts';
import type { Scene } from '../scene.ts';
import { focusOf, type RegionsAt } from './regions.ts';

/** Gives the same scene, with readers that tell the encoder where to spend its bytes. */
export async function withFocus(scene: Scene, { focus }: Encoding): Promise<Scene> {
  if (!focus || focus === 'faces') return scene;
  const regionsAt = fixedRegions(focus, scene.footage);
  return {
    ...scene,
    reader: (timeline, drawing) => ({
      ...scene.reader(timeline, drawing),
      focusAt: focusOf(timeline.map(regionsAt), scene.footage),
    }),
  };
}

function fixedRegions(boxes: readonly Box[], { width, height }: Size): RegionsAt {
  const regions = boxes.map((box) => {
    if (box.left >= width || box.top >= height || box.left + box.width <= 0 || box.top + box.height <= 0) {
      const written = [box.width, box.height, box.left, box.top].join(':');
      throw new UserError(`the focus box ${written} lies outside the ${width}×${height} picture`, {
        key: ['output', 'focus'],
        remedy: 'Give it in pixels of the finished GIF, not of the video.',
      });
    }
    return { ...box, shape: 'box', strength: 1 } as const;
  });
  return () => regions;
}
