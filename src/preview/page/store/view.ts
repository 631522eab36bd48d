// Which view the page shows.
import { signal } from '@preact/signals';

/** In the order of their keys, from 1. */
export const VIEWS = [
  { name: 'gif', label: 'GIF', title: 'The GIF' },
  { name: 'source', label: 'vs source', title: 'Against the full-colour frames' },
  { name: 'previous', label: 'vs previous', title: 'Against the previous build' },
  { name: 'crop', label: 'Crop', title: 'The uncropped video' },
  { name: 'site', label: 'Site', title: 'The site, with scheduled GIFs' },
  { name: 'footage', label: 'Footage', title: 'The whole video, for choosing the cut' },
] as const;

export type ViewName = (typeof VIEWS)[number]['name'];

export const view = signal<ViewName>('gif');

export function showView(name: ViewName): void {
  view.value = name;
}
