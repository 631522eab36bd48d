import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/commands/catalogue.ts';
import { SPEC, VIDEO, videoProject } from '../support/builds.ts';
import { gifbuild } from '../support/cli.ts';
import { makeFolder, snapshot } from '../support/project.ts';
import { view } from '../support/viewer.ts';

test('init starts a project that builds with no ffmpeg on PATH', async () => {
  const folder = makeFolder();
  expect((await gifbuild(folder, ['init', 'gifs'])).status).toBe(0);
  const run = await gifbuild(folder, ['-C', 'gifs'], { env: { PATH: '', FFMPEG_PATH: '' } });
  expect([run.status, run.stderr]).toEqual([0, '']);
  expect(view(join(folder, 'gifs/output/hello.gif'))).toMatchObject({ width: 480, totalCs: 400 });
});

test('init overwrites nothing, and --ci adds a workflow and ignore rules', async () => {
  const root = makeFolder({ 'site.toml': "slots = ['09:30']\n", '.gitignore': 'secret' });
  const before = snapshot(root);
  expect((await gifbuild(root, ['init'])).stdout).toContain('is a project already');
  expect(snapshot(root)).toEqual(before);
  await gifbuild(root, ['init', '--ci', 'github']);
  expect(readFileSync(join(root, '.gitignore'), 'utf8')).toMatch(/^secret\n\/videos\/\n/);
  expect(readFileSync(join(root, '.github/workflows/publish.yml'), 'utf8')).toMatch(/cron: '3\d 9 /);
  const after = snapshot(root);
  await gifbuild(root, ['init', '--ci', 'github']);
  expect(snapshot(root)).toEqual(after);
});

test('outside a project, the error says what to do, and doctor still reports', async () => {
  const folder = makeFolder();
  const run = await gifbuild(folder);
  expect(run.status).toBe(1);
  expect(run.stderr).toMatch(/no gifbuild project[\s\S]*gifbuild init/);
  const doctor = await gifbuild(folder, ['doctor'], { env: { FFMPEG_PATH: join(folder, 'absent') } });
  expect(doctor.status).toBe(0);
  expect(doctor.stdout).toMatch(/^ok +ffmpeg .*FFMPEG_PATH is set, but does not run$/m);
});

test.each(Object.keys(COMMANDS))('%s --help has an example', async (name) => {
  const { status, stdout } = await gifbuild(makeFolder(), [name, '--help']);
  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples?:[\\s\\S]*gifbuild ${name}`));
});

test('the usual slips each get a pointer', async () => {
  const root = videoProject({
    'sources/a.toml': `${SPEC}[[caption]]\ntext = 'one\\ntwo'\nsize = 10\n`,
    'sources/twice.toml': 'published = 2020-01-01\npublished = 2021-01-01\n',
  });
  for (const folder of [root, makeFolder()])
    expect((await gifbuild(folder, ['biuld'])).stderr).toContain('Did you mean `gifbuild build`?');
  expect((await gifbuild(root, ['build', 'videos/film.mp4'])).stderr).toContain(
    'gifbuild new <slug> --video',
  );
  expect((await gifbuild(root, ['twice'])).stderr).toContain('2:1: error: published is defined twice');
  const { stdout, stderr } = await gifbuild(root, ['a']);
  expect(stderr).toContain('put the text in double quotes');
  expect(stdout).toContain('1 built, 1 warning');
  const quoted = process.platform === 'win32' ? '"My Gif"' : "'My Gif'";
  expect((await gifbuild(root, ['new', 'My Gif'])).stdout).toContain(`gifbuild watch ${quoted}`);
});

test("a target's limit holds beside the template's max_size", async () => {
  const root = videoProject({
    'sources/emoji.toml': `${VIDEO}[output]\nmax_size = 'auto'\ntarget = 'slack-emoji'\n`,
  });
  const { stdout } = await gifbuild(root);
  expect(stdout).toMatch(/emoji .* of 125.0 KB\)/);
});
