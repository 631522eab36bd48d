// The README's GIF of editing in the preview: a recording of the real page, which gifbuild then makes into a GIF.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pauseAt, untilBuilt, withPage } from './preview-page.js';
import { FPS, middleOf, Recorder } from './recorder.js';
import { gifbuild, makeFolder, savePicture, startProject } from './workspace.js';

const WINDOW = { viewport: { width: 960, height: 690 } };
const WHEEL_FRAMES = 30;
const WHEEL = `[video]
file     = 'fairground.mp4'
start    = 1.64
duration = 2.4

[output]
fps      = 12.5
`;

/** The typing is made faster, and every wait shorter. The crop leaves out a line of labels that the window cuts through. */
const recordingSpec = (typing, seconds) => `[video]
file      = 'recording.mkv'
crop      = '960:678:0:0'
skip_idle = 0.8

[[clip]]
start = 0
end   = ${typing.start}

[[clip]]
start = ${typing.start}
end   = ${typing.end}
speed = 2

[[clip]]
start = ${typing.end}
end   = ${seconds}

[output]
width    = 'original'
fps      = ${FPS}
dither   = 'none'
hold     = 1.5
max_size = '850kb'
`;

async function edit(page, recorder) {
  const rebuilt = async () => {
    await untilBuilt(page);
    await recorder.hold(1);
  };
  await recorder.hold(1);
  await recorder.press(page.getByRole('button', { name: 'Add caption' }));
  const start = recorder.seconds;
  await recorder.type('Round we go');
  const typing = { start, end: recorder.seconds };
  await page.keyboard.press('Enter');
  await rebuilt();

  const caption = page.getByRole('button', { name: 'Caption on the picture' });
  const [picture, box] = [await page.locator('#picture').boundingBox(), await caption.boundingBox()];
  await recorder.press(caption, { x: picture.x + box.width / 2 + 12, y: picture.y + box.height / 2 + 12 });
  await rebuilt();

  const handle = page.getByRole('slider', { name: 'Start of caption' });
  const { x, y } = await middleOf(handle);
  await recorder.press(handle, { x: x + 140, y });
  await rebuilt();

  await page.keyboard.press('Escape');
  await recorder.hold(0.2);
  await recorder.press(page.getByLabel('Size limit', { exact: true }));
  await recorder.type('250kb');
  await page.keyboard.press('Enter');
  await rebuilt();

  // The page's own playing follows the clock, which the recording does not.
  await pauseAt(page, 0);
  for (let frame = 0; frame < WHEEL_FRAMES; frame++) {
    await recorder.hold(2 / FPS);
    await page.keyboard.press('ArrowRight');
  }
  return recordingSpec(typing, recorder.seconds);
}

export async function makePictures() {
  const [edited, root] = [startProject(makeFolder()), makeFolder()];
  rmSync(join(edited, 'sources/hello.toml'));
  writeFileSync(join(edited, 'sources/big-wheel.toml'), WHEEL);
  gifbuild(root, 'init');
  await withPage(edited, ['watch'], WINDOW, async (page) => {
    await untilBuilt(page);
    await pauseAt(page, 0);
    await page.keyboard.press('e');
    await page.getByText('fairground.mp4').first().waitFor();
    const recorder = new Recorder(page, join(root, 'videos/recording.mkv'), { x: 720, y: 420 });
    try {
      writeFileSync(join(root, 'sources/editing.toml'), await edit(page, recorder));
    } finally {
      await recorder.stop();
    }
  });
  const spec = readFileSync(join(edited, 'sources/big-wheel.toml'), 'utf8');
  if (!/max_size.*Round we go.*'tl'.*from/s.test(spec))
    throw new Error(`a gesture missed, and the spec is:\n${spec}`);
  console.log(gifbuild(root, 'build', 'editing').trimEnd());
  savePicture('editing.gif', readFileSync(join(root, 'output/editing.gif')));
}
