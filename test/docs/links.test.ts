// The manual is shipped in the tarball, so its links must lead to things that are shipped too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import MarkdownIt from 'markdown-it';
import { expect, test } from 'vitest';

const at = (path) => new URL(`../../${path}`, import.meta.url);
const read = (path) => readFileSync(at(path), 'utf8');
const SHIPPED = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE'];
const pages = readdirSync(at('docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

const htmlOf = (page) => new MarkdownIt({ html: true }).render(read(page));

function linksOf(page) {
  return [...htmlOf(page).matchAll(/<(?:a|img) [^>]*?(?:href|src)="(?!https?:)(.*?)"/g)].map(([, link]) => {
    const [path, anchor] = link.split('#');
    return { link, anchor, path: path ? posix.join(posix.dirname(page), path) : page };
  });
}

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  return [...htmlOf(page).matchAll(/<h\d>(.*?)<\/h\d>/g)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/<.*?>|&\w+;|[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

test.each(['README.md', ...pages])('every link in %s leads to something in the package', (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) =>
      !SHIPPED.includes(path.split('/')[0]) ||
      !existsSync(at(path)) ||
      (anchor && !anchorsOf(path).includes(anchor)),
  );
  expect(broken.map(({ link }) => link)).toEqual([]);
});

test('the README lists every page', () => {
  expect(linksOf('README.md').map(({ path }) => path)).toEqual(expect.arrayContaining(pages));
});

test('every picture is shown on some page', () => {
  const shown = ['README.md', ...pages].flatMap(linksOf).map(({ path }) => path);
  const pictures = readdirSync(at('docs/images'), { recursive: true })
    .filter((name) => name.includes('.'))
    .map((name) => `docs/images/${name.replaceAll('\\', '/')}`);
  expect(pictures.filter((path) => !shown.includes(path))).toEqual([]);
});
