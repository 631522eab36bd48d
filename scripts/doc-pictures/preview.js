// The preview page, showing this repository's examples.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pauseAt, untilBuilt, withPage } from './preview-page.js';
import { gifbuild, makeFolder, REPOSITORY, savePicture } from './workspace.js';

export async function makePictures() {
  const root = makeFolder();
  for (const name of ['site.toml', 'sources', 'videos'])
    cpSync(join(REPOSITORY, name), join(root, name), { recursive: true, preserveTimestamps: true });
  gifbuild(root, 'build');
  const window = { viewport: { width: 1200, height: 720 } };
  await withPage(root, ['watch', 'journeys/are-we-there-yet'], window, async (page) => {
    await untilBuilt(page);
    await page.getByRole('button', { name: 'Caption on the timeline: How about now?' }).click();
    await pauseAt(page, 50);
    savePicture('preview.png', await page.screenshot());
  });
}
