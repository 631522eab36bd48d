// Opens the preview's page in Chromium, for tests that use it as a person would.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, onTestFinished } from 'vitest';
import { until, watch } from './support.ts';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Fails the test if the page throws, breaks its security policy, or loads a second time. */
export async function openPage(browser, root, args = []) {
  const watcher = await watch(root, ['--port', '0', ...args]);
  const page = await browser.newPage({
    viewport: { width: 1280, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const faults = [];
  page.on('pageerror', (fault) => faults.push(fault));
  page.on('console', (line) => line.text().includes('Content Security Policy') && faults.push(line.text()));
  await page.goto(watcher.url);
  page.on('load', () => faults.push('reloaded'));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  const cornerOf = (id) =>
    page.evaluate(
      (name) => String(document.getElementById(name)?.getContext('2d').getImageData(0, 0, 1, 1).data),
      id,
    );
  return {
    watcher,
    page,
    says: (selector, text) => page.locator(selector).filter({ hasText: text }).first().waitFor(),
    paints: (id, colour) => until(async () => (await cornerOf(id)) === String(colour)),

    async fill(label, text) {
      await page.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press('Enter');
    },

    /** Presses in the middle of one element, and moves to a share of another's width and height. */
    async dragTo(locator, selector, across, down) {
      await locator.hover();
      await page.mouse.down();
      const { x, y, width, height } = await page.locator(selector).boundingBox();
      await page.mouse.move(x + across * width, y + down * height, { steps: 3 });
    },

    /** The site in its frame has its own tests. */
    async expectAccessible() {
      if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(AXE);
      const { violations } = await page.evaluate(() =>
        axe.run({ iframes: false, preload: false, resultTypes: ['violations'] }),
      );
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
    },
  };
}
