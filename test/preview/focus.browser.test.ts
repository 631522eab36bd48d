import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { FRAMES, faceX, makeClip, WIDTH } from '../support/head.ts';
import { makeProject, writeFiles } from '../support/project.ts';
import { openPage } from './page-support.ts';
import { until } from './support.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());

const spec = (keys) => ({
  'sources/a.toml': `video.file = 'head.mkv'\n[output]\nwidth = ${WIDTH}\nfps = 10\ndirection = 'reverse'\n${keys}\n`,
});

test('outlines the faces and boxes in focus, or says why there are none', async () => {
  const root = makeProject({ ...spec("focus = 'faces'\nloss = 100"), 'videos/.keep': '' });
  makeClip(join(root, 'videos/head.mkv'));
  const { page, says, expectAccessible } = await openPage(browser, root);
  const outline = page.getByRole('img', { name: 'Regions in focus: 1' }).locator('rect');
  const isCentredOn = async (x) => {
    const [picture, box] = [await page.locator('#gif').boundingBox(), await outline.boundingBox()];
    return box && Math.abs(((box.x + box.width / 2 - picture.x) / picture.width) * WIDTH - x) < 6;
  };
  await says('#state', 'Up to date');
  await page.keyboard.press('f');
  const button = page.getByRole('button', { name: 'Focus', exact: true, pressed: true });
  await button.waitFor();
  await outline.waitFor();
  await page.keyboard.press('Home');
  await until(() => isCentredOn(faceX(FRAMES - 1)));
  await page.keyboard.press('End');
  await until(() => isCentredOn(faceX(0)));
  await expectAccessible();

  // The faces are still in the cache, but this build does not use them.
  writeFiles(root, spec("focus = 'faces'"));
  await says('#hint', 'loss is too low');
  expect(await outline.count()).toBe(0);
  writeFiles(root, spec(''));
  await says('#hint', 'Nothing is in focus');
  writeFiles(root, spec("focus = '40:30:100:10'"));
  await until(() => isCentredOn(120));
  await button.click();
  await outline.waitFor({ state: 'detached' });
});
