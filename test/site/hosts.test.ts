import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkGitHubPagesSize } from '../../src/site/hosts.ts';
import { gifbuild } from '../support/cli.ts';
import { writeFiles } from '../support/project.ts';
import { siteProject } from '../support/site.ts';

const PAST = 'published = 2020-01-01\n';

test('rules are forced for Netlify, unless that would hide a page, and are plain for Cloudflare', async () => {
  const site = siteProject(
    { 'films/wave': PAST },
    { 'site.toml': "[permanent_redirects]\n'/wave' = '/films/wave'\n'/films' = '/films/'" },
  );
  const plain = '/wave /films/wave 301\n/films /films/ 301\n';
  await gifbuild(site.root, ['site']);
  expect(site.read('_redirects')).toBe(`/wave /films/wave 301!\n${plain}`);

  await gifbuild(site.root, ['site'], { env: { WORKERS_CI: '1' } });
  expect(site.read('_redirects')).toBe(plain);
  writeFiles(site.root, { 'wrangler.jsonc': '{}' });
  await gifbuild(site.root, ['site']);
  expect(site.read('_redirects')).toBe(plain);
});

// Windows would write every byte of these sparse files.
test.skipIf(process.platform === 'win32')('warns as the site nears the limit of GitHub Pages', async () => {
  const site = siteProject({ wave: PAST });
  expect((await gifbuild(site.root, ['site'])).stderr).toBe('');
  writeFiles(site.dir, { 'large.gif': '' });
  const messagesAt = (bytes) => {
    truncateSync(join(site.dir, 'large.gif'), bytes);
    return checkGitHubPagesSize(site.dir).map(({ message }) => message);
  };
  expect(messagesAt(700e6)).toEqual([]);
  expect(messagesAt(900e6)).toEqual([expect.stringContaining('near the 1 GB')]);
  expect(messagesAt(1100e6)).toEqual([expect.stringContaining('over the 1 GB')]);
});
