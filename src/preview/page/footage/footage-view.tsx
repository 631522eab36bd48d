// The Footage view: the whole video, for choosing the cut.
import type { JSX } from 'preact';

/** It fills the space beneath the header, and is mounted afresh for each GIF. */
export function FootageView({ slug }: { slug: string }): JSX.Element {
  return <section id="footage" aria-label={`The footage of ${slug}`} />;
}
