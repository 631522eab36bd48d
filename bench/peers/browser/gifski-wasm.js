import gifski from 'gifski-wasm';

export function encode({ width, height, frames, delayCs }, { quality }) {
  return gifski({ width, height, frames, frameDurations: frames.map(() => delayCs * 10), quality });
}
