import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { CLI, gifbuild, start } from '../support/cli.ts';
import { makeVideo } from '../support/ffmpeg.ts';
import { flatGif } from '../support/gifs.ts';
import { picture } from '../support/pictures.ts';
import { makeFolder, makeProject } from '../support/project.ts';
import { view } from '../support/viewer.ts';

const media = makeFolder({ 'lines.srt': '1\n00:00:00,000 --> 00:00:01,000\nGood morning\n' });
const clip = join(media, "my clip's.mp4");
const TMPDIR = makeFolder();
const env = { TMPDIR, TMP: TMPDIR, TEMP: TMPDIR };
const convert = (cwd, args, options = {}) => gifbuild(cwd, ['convert', ...args], { env, ...options });

beforeAll(() => makeVideo(clip, 'testsrc2=s=128x72:r=30:d=1'));

test('a video alone gives a GIF of its name, and leaves nothing else anywhere', async () => {
  const cwd = makeFolder();
  const { status, stdout, stderr } = await gifbuild(cwd, [clip], { env });
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/^wrote my clip's\.gif {2}[\d.]+ KB, 128×72, 15 frames/);
  expect(view(join(cwd, "my clip's.gif"))).toMatchObject({ width: 128, height: 72, totalCs: 100 });
  expect([readdirSync(cwd), readdirSync(TMPDIR)]).toEqual([["my clip's.gif"], []]);
});

test.each([
  ['1280x720', '25', 'width = 640\nfps = 12.5'],
  ['720x1280', '60', 'height = 640\nfps = 20'],
  ['32x18', '30000/1001', 'width = "original"\nfps = 14.985'],
])('%s at %s fps is at most 640 pixels and 20 fps, with every nth frame', async (size, rate, expected) => {
  const cwd = makeFolder();
  makeVideo(join(cwd, 'v.mp4'), `color=s=${size}:r=${rate}:d=0.2`);
  expect((await convert(cwd, ['v.mp4', '--spec'])).stdout).toContain(expected);
  expect(readdirSync(cwd)).toEqual(['v.mp4']);
});

test('--spec prints a spec that builds the same bytes in a project', async () => {
  const flags = [
    ...[clip, '--start', '0.2', '--duration', '0.6', '--crop', '100:60', '--max-size', '6kb'],
    ...['--caption', 'Say "hi"\\n100%', '--subtitles', join(media, 'lines.srt')],
    ...['--set', 'output.direction=boomerang', '--set', 'caption.placement=tc'],
  ];
  const root = makeProject({
    'sources/a.toml': (await convert(media, [...flags, '--spec'])).stdout,
    'videos/.keep': '',
  });
  for (const name of readdirSync(media)) copyFileSync(join(media, name), join(root, 'videos', name));
  await gifbuild(root);
  const { report } = JSON.parse((await convert(root, [...flags, '-o', 'b.gif', '--json'])).stdout);
  expect(readFileSync(join(root, 'b.gif'))).toEqual(readFileSync(join(root, 'output/a.gif')));
  expect(report.bytes).toBeLessThanOrEqual(6 * 1024);
  expect(report.captions.map(({ text }) => text).sort()).toEqual(['Good morning', 'Say "hi"\n100%']);
});

test('with a limit, only what was not given may give way', async () => {
  const spec = async (...flags) =>
    (await convert(media, [clip, '--spec', '--max-size', '9kb', ...flags])).stdout;
  expect(await spec()).toContain('shrink = [ "fps", "width" ]');
  expect(await spec('--width', '100')).toContain('shrink = [ "fps" ]');
  expect(await spec('--fps', '10', '--height', '50')).toContain('shrink = []');
});

test('faces are in focus only under a limit, and that can be turned off', async () => {
  const spec = async (...flags) => (await convert(media, [clip, '--spec', ...flags])).stdout;
  expect(await spec()).not.toContain('focus');
  expect(await spec('--max-size', '9kb')).toMatch(/focus = .faces./);
  expect(await spec('--max-size', '9kb', '--set', 'output.focus=none')).toMatch(/focus = .none./);
});

test("images in a shell's order play by their numbers, and in any other order as given", async () => {
  const cwd = makeFolder({
    'walk/1.png': picture('red'),
    'walk/2.png': picture('lime'),
    'walk/10.png': picture('blue'),
  });
  const channels = (gif) => view(gif).frames.map((frame) => frame.pixel(1, 1).indexOf(255));
  await convert(cwd, ['walk/1.png', 'walk/10.png', 'walk/2.png', '--fps', '25']);
  expect([channels(join(cwd, 'walk.gif')), view(join(cwd, 'walk.gif')).totalCs]).toEqual([[0, 1, 2], 12]);
  const elsewhere = await convert(media, [join(cwd, 'walk/2.png'), join(cwd, 'walk/1.png'), '-o', '-']);
  expect(channels(elsewhere.bytes)).toEqual([1, 0]);
});

test('standard input may be a video or a GIF, and the output may be WebP or MP4', async () => {
  const cwd = makeFolder();
  const piped = await convert(cwd, ['-', '-o', '-'], { input: readFileSync(clip) });
  expect([view(piped.bytes).totalCs, piped.stderr]).toEqual([
    100,
    expect.stringContaining('wrote standard output'),
  ]);
  const input = flatGif(
    [0xff0000, 0x0000ff].map((colour, at) => ({ colour, delayCs: 30 + at * 40 })),
    { width: 8, height: 8 },
  );
  const again = await convert(cwd, ['-', '-o', '-'], { input });
  expect(view(again.bytes).frames.map(({ delayCs }) => delayCs)).toEqual([30, 70]);
  for (const name of ['a.webp', 'a.mp4']) await convert(cwd, [clip, '--duration', '0.3', '-o', name]);
  expect(
    readdirSync(cwd)
      .sort()
      .map((name) => readFileSync(join(cwd, name)).toString('latin1', 0, 12)),
  ).toEqual([expect.stringContaining('ftyp'), expect.stringContaining('WEBP')]);
});

test('only a file named with -o is replaced, and never the input', async () => {
  const gif = picture('red', undefined, 'gif');
  const cwd = makeFolder({ 'a.gif': gif, "my clip's.gif": 'mine' });
  expect((await convert(cwd, [clip])).stderr).toContain("my clip's.gif exists already");
  expect((await convert(cwd, ['a.gif', '-o', './a.gif'])).stderr).toContain('would replace the input');
  expect(readFileSync(join(cwd, "my clip's.gif"), 'utf8')).toBe('mine');
  await convert(cwd, ['a.gif', '-o', "my clip's.gif"]);
  expect(view(join(cwd, "my clip's.gif")).width).toBe(8);
});

test.each([
  [['absent.mp4'], 'there is no such file as absent.mp4'],
  [['broken.mp4'], 'broken.mp4 is cut short, or is not a video'],
  [[clip, '--start', '1:00'], '--start: the start, 1:00.00, is beyond the end'],
  [[clip, '--width', 'wide'], "--width cannot be 'wide'"],
  [[clip, 'out.gif'], 'write -o out.gif'],
  [[clip, '--caption', 'Hello', 'world'], /'world' is not a file.*\n {2}Put quotes/],
  [[clip, '--max-size', '1', 'MB'], /--max-size 1 has no unit\n {2}Write 1kb or 1mb/],
  [[clip, '--max-size', '40b'], /--max-size: the GIF does not fit.*\n {2}Raise --max-size, or lower --width/],
  [[clip, '--set', 'output.drection=reverse'], /--set output.drection.*\n {2}Did you mean 'direction'/],
  [[clip, '--set', 'caption.3.text=a'], 'skips caption.0'],
  [[clip, '-o', 'absent/a.gif'], 'there is no folder absent'],
  [[clip, '-o', 'a.webm'], 'cannot write .webm'],
])('%j is refused in terms of flags, and leaves no file', async (args, message) => {
  const cwd = makeFolder({ 'broken.mp4': readFileSync(clip).subarray(0, 2000) });
  const { status, stderr } = await convert(cwd, args);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\[(video|output)\]|\.toml|^\s+at /m);
  expect([status > 0, readdirSync(cwd), readdirSync(TMPDIR)]).toEqual([true, ['broken.mp4'], []]);
});

test('warnings speak of flags, and not of a project', async () => {
  const { stderr } = await convert(makeFolder(), [
    clip,
    '--target',
    'slack-emoji',
    '--caption',
    '\u{10FFFD}',
  ]);
  expect(stderr).toContain(
    'Add --aspect 1:1, which keeps the middle square. For another part, give a --crop.',
  );
  expect(stderr).toContain('--set caption.font=FILE');
  expect(stderr).not.toMatch(/\[video\]|fonts\/|watch/);
});

test('an image may be followed by a pattern, and a missing image is called missing', async () => {
  const cwd = makeFolder({ 'a.png': picture('#f00'), 'b1.png': picture('#00f') });
  expect((await convert(cwd, ['a.png', 'b*.png', '-o', 'both.gif'])).status).toBe(0);
  expect(view(join(cwd, 'both.gif')).frames).toHaveLength(2);
  expect((await convert(cwd, ['a.png', 'b2.png'])).stderr).toContain("Did you mean 'b1.png'?");
});

test('a whole film is refused before it is decoded, with the flag to add', async () => {
  const cwd = makeFolder();
  makeVideo(join(cwd, 'film.mp4'), 'color=s=16x16:r=2:d=7200');
  const { stderr } = await convert(cwd, ['film.mp4', '--verbose']);
  expect(stderr).toMatch(/2:00:00.00 of video.*\n.*such as --duration 5/);
  expect(stderr).not.toContain('-filter_complex');
});

test('a closed pipe is an error', async () => {
  const { child, done } = start(media, ['convert', clip, '-o', '-'], { env });
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 1, stderr: expect.stringContaining('the pipe was closed') });
});

test.skipIf(process.platform === 'win32')('Ctrl-C says so, and leaves nothing', async () => {
  const cwd = makeFolder();
  const run = start(cwd, ['convert', clip, '--width', '2000', '--verbose'], { env });
  await vi.waitFor(() => expect(run.output()).toContain('rawvideo'), { timeout: 60_000 });
  run.child.kill('SIGINT');
  expect(await run.done).toMatchObject({ signal: 'SIGINT', stderr: expect.stringContaining('interrupted') });
  expect([readdirSync(cwd), readdirSync(TMPDIR)]).toEqual([[], []]);
});

test("with no command, a spec's name still builds it, and a video in a project is converted without it", async () => {
  const root = makeProject({
    'sources/a.toml': "[[frame]]\nimage = 'a.png'\n",
    'sources/a.png': picture('red'),
  });
  expect((await gifbuild(root, ['a.gif'])).stdout).toContain('1 built');
  writeFileSync(join(root, 'site.toml'), 'broken');
  await gifbuild(root, ['--duration', '0.2', clip]);
  expect(existsSync(join(root, "my clip's.gif"))).toBe(true);
});

const hasScript = spawnSync('script', ['--version']).status === 0;

test.skipIf(!hasScript)(
  'in a terminal, progress has a percentage and the time left, and build counts GIFs',
  () => {
    const spec = "[video]\nfile = 'v.mp4'\n[output]\nwidth = 640\nloss = 30\n";
    const root = makeProject({
      'sources/a.toml': spec,
      'sources/b.toml': `${spec}fps = 12\n`,
      'videos/.keep': '',
    });
    makeVideo(join(root, 'videos/v.mp4'), 'testsrc2=s=160x90:r=12:d=6,noise=alls=20:allf=t');
    const line = `"${process.execPath}" "${CLI}" build --jobs 1 >/dev/null`;
    const shown = spawnSync('script', ['-qec', line, '/dev/null'], {
      cwd: root,
      env: { ...process.env, TERM: 'xterm' },
    });
    expect(shown.stdout.toString()).toMatch(/ \d+% +\d+ s left/);
    expect(shown.stdout.toString()).toContain('1 of 2 GIFs done');
  },
);
