// Runs `gifbuild watch` on a project, and opens its page in Chromium.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { CLI } from './workspace.js';

const PATIENCE_MS = 120_000;
/** Longer than the watcher takes to notice a save and start a build. */
const QUIET_MS = 1200;

function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM_PATH ?? onPath.find((path) => existsSync(path));
  return chromium.launch({
    ...(executablePath ? { executablePath } : { channel: 'chrome' }),
    args: [
      '--disable-gpu',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-lcd-text',
    ],
  });
}

function addressOf(server) {
  return new Promise((resolve, reject) => {
    let printed = '';
    const read = (chunk) => {
      printed += chunk;
      const [url] = /http:\/\/(?:127\.0\.0\.1|localhost):\d+\//.exec(printed) ?? [];
      if (url) resolve(url);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    server.on('exit', () => reject(new Error(`the server stopped:\n${printed}`)));
  });
}

/** Starts a command that serves a page, gives that page to `use`, and then stops both. */
export async function withPage(root, args, pageOptions, use) {
  const browser = await launchBrowser();
  const server = spawn(process.execPath, [CLI, ...args, '--port', '0'], { cwd: root });
  const stopped = once(server, 'exit');
  try {
    const url = await addressOf(server);
    const page = await browser.newPage({ colorScheme: 'dark', ...pageOptions });
    page.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    page.on('pageerror', (fault) => faults.push(fault));
    await page.goto(url);
    await use(page);
    if (faults.length > 0) throw faults[0];
  } finally {
    await browser.close();
    server.kill();
    await stopped;
  }
}

/** Waits until the GIF on show has been up to date for a while, so that no edit is still on its way. */
export async function untilBuilt(page) {
  const deadlineMs = Date.now() + PATIENCE_MS;
  for (let busyMs = Date.now(); Date.now() - busyMs < QUIET_MS; await sleep(50)) {
    const state = await page.textContent('#state');
    if (state !== 'Up to date') busyMs = Date.now();
    if (Date.now() > deadlineMs) throw new Error(`the page still says "${state}"`);
  }
}

/** Waits until the Footage view has its frame, and its filmstrip has stopped filling. */
export async function untilFootageShows(page) {
  await page.waitForSelector('#footage-screen[aria-label*=" at "]');
  const looks = () => page.locator('#footage').screenshot();
  for (
    let [before, now] = [undefined, await looks()];
    !before?.equals(now);
    [before, now] = [now, await looks()]
  ) {
    await sleep(QUIET_MS);
  }
}

/** Pauses the GIF on a frame, counted from 0. */
export async function pauseAt(page, frame) {
  const pause = page.getByRole('button', { name: 'Pause' });
  if (await pause.isVisible()) await pause.click();
  // A selected caption would take the arrow keys.
  await page.evaluate(() => document.activeElement.blur());
  await page.keyboard.press('Home');
  for (let step = 0; step < frame; step++) await page.keyboard.press('ArrowRight');
}
