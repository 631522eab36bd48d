// A stamp is a file's size, times and inode number. While it stays the same, the file has not been touched.
import { statIfExists } from '../system/files.ts';

export interface Stamp {
  /** Empty for a missing file. */
  readonly text: string;
  /**
   * Whether the file last changed at least a clock tick before this time. If not, it could change again within
   * the same tick and keep its stamp, so the stamp must not be cached. Git calls such a file "racily clean".
   */
  isOlderThan(timeMs: number): boolean;
}

/** File times advance in ticks: a few milliseconds, or two seconds on disks that store whole seconds. */
const TICK_MS = { fine: 20, coarse: 2000 };

export function stampOf(path: string): Stamp {
  const stats = statIfExists(path);
  if (!stats) return { text: '', isOlderThan: () => true };
  // Hard-linking a GIF into the site alters its change time, but not its contents.
  const changedMs = stats.isFile() && stats.nlink > 1 ? stats.mtimeMs : stats.ctimeMs;
  return {
    text: `${stats.size}:${stats.mtimeMs}:${changedMs}:${stats.ino}`,
    isOlderThan: (timeMs) => changedMs < timeMs - TICK_MS[changedMs % 1000 === 0 ? 'coarse' : 'fine'],
  };
}
