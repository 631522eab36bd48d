// Opens a file or a page in whatever program the desktop uses for it.
import { spawn } from 'node:child_process';

// `start` would need a shell, which reads `&` and `%` in names.
const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Takes an absolute path or a URL. Callers print it too, so a machine with no desktop is no fault. */
export function openInViewer(pathOrUrl: string): void {
  const [program, ...args] = OPENERS[process.platform] ?? ['xdg-open'];
  spawn(program, [...args, pathOrUrl], { detached: true, stdio: 'ignore' })
    .on('error', () => {})
    .unref();
}
