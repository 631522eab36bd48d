// Scales finished frames down, so that captions and overlays keep their places when a GIF must be narrower.
import type { FrameReader } from '../encode/types.ts';
import { Resampler } from '../system/resample.ts';

export function downscale(reader: FrameReader, width: number): FrameReader {
  if (width >= reader.width) return reader;
  const height = Math.max(1, Math.round((reader.height * width) / reader.width));
  const resampler = new Resampler(reader, { width, height });
  const fullRgba = new Uint8Array(reader.width * reader.height * 4);
  const fullEmphasis = new Uint8Array(reader.width * reader.height);
  return {
    ...reader,
    width,
    height,
    read(index, rgba, emphasis) {
      reader.read(index, fullRgba, fullEmphasis.fill(0));
      resampler.scaleRgba(fullRgba, rgba);
      resampler.scalePlane(fullEmphasis, emphasis);
    },
  };
}
