// Paints coded rows on `screen`, as a decoder would, so that the next frame can compare itself with them.
import { OPAQUE } from '../colour';
import { PALETTE } from '../palette/palette';
import { rowBytes, screen, target } from '../planes';
import { paintTarget } from './costs';
import { paintLeft, paintRight } from './scan';

/** Paints the image's part of a row, given the address of its first symbol. */
export function paintRow(y: i32, first: usize): void {
  const end = first + paintRight - paintLeft;
  const isDithered = paintTarget !== target;
  const shown = screen;
  let offset = y * rowBytes + paintLeft * 4;
  for (let at = first; at < end; at += 4, offset += 16) {
    let colours = i32x4(colourAt(at), colourAt(at + 1), colourAt(at + 2), colourAt(at + 3));
    let isPainted = i32x4.shr_s(colours, 31);
    if (at + 4 > end)
      isPainted = v128.and(isPainted, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>(end - at))));
    if (isDithered) colours = withoutDither4(colours, offset);
    v128.store(shown + offset, v128.bitselect(colours, v128.load(shown + offset), isPainted));
  }
}

/** The keep index gives a transparent one. */
function colourAt(symbol: usize): u32 {
  return load<u32>(PALETTE + <usize>load<u8>(symbol) * 4);
}

/**
 * Subtracts the diffused error from painted colours. If `screen` held the colour itself, every later frame would
 * take the dither for distortion, and repaint it. An alpha of 254 says that the result is not what is shown, so
 * that a flat area never keeps it.
 */
function withoutDither4(colours: v128, offset: usize): v128 {
  const wanted = v128.load(target + offset);
  const dithered = v128.load(paintTarget + offset);
  const raised = i8x16.add_sat_u(colours, i8x16.sub_sat_u(wanted, dithered));
  const plain = v128.or(i8x16.sub_sat_u(raised, i8x16.sub_sat_u(dithered, wanted)), i32x4.splat(OPAQUE));
  return v128.xor(plain, v128.and(i32x4.ne(plain, colours), i32x4.splat(1 << 24)));
}
