// What the site must know about each format that a spec can make. The type checker asks for a row for each new one.
import type { OtherFormat } from '../spec/types.ts';

interface SiteFormat {
  /** Its name on a GIF's page. */
  readonly label: string;
  readonly mediaType: string;
}

export const SITE_FORMATS: Readonly<Record<'gif' | OtherFormat, SiteFormat>> = {
  gif: { label: 'GIF', mediaType: 'image/gif' },
  webp: { label: 'WebP', mediaType: 'image/webp' },
  mp4: { label: 'MP4', mediaType: 'video/mp4' },
};
