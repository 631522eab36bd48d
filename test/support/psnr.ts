/** The peak signal-to-noise ratio, in dB, of RGBA frames, over the pixels for which `counts(x, y, index)` is true. */
export function psnr(shown, wanted, width, counts = () => true) {
  let [squares, samples] = [0, 0];
  for (const [index, rgba] of wanted.entries()) {
    for (let pixel = 0; pixel < rgba.length / 4; pixel++) {
      if (!counts(pixel % width, Math.floor(pixel / width), index)) continue;
      for (let at = pixel * 4; at < pixel * 4 + 3; at++) squares += (shown[index][at] - rgba[at]) ** 2;
      samples += 3;
    }
  }
  return 10 * Math.log10((255 ** 2 * samples) / squares);
}
