// Times `gifbuild site` on a large project whose GIFs and thumbnails are built.
// Usage: node bench/site.js [number of GIFs]

import { writeGif } from '../dist/gif/index.js';
import { bareNodeSeconds, gifbuild, makeFolder, medianSeconds, report, write } from './support/harness.js';

const GIFS = Number(process.argv[2] ?? 1500);
const LIMIT = 100;
const root = makeFolder();

/** Each is different, so that no two share a thumbnail. */
function gif(number) {
  const [width, height] = [32, 18];
  const palette = Uint8Array.of(number % 256, number >> 8, 0, 255, 255, 255);
  const blocks = [0, 1].map((frame) => {
    const pixels = Uint8Array.from({ length: width * height }, (_, at) => (at + frame) % 2);
    return { type: 'image', left: 0, top: 0, width, height, delayCs: 10, disposal: 'keep', pixels };
  });
  return writeGif({ width, height, palette, blocks });
}

write(root, 'site.toml', "title = 'Bench'\nbase_url = 'https://example.com'\n");
for (let number = 0; number < GIFS; number++) {
  const show = `show-${number % 60}`;
  const published = new Date(Date.UTC(2018, 0, 1 + number, 7)).toISOString();
  write(root, `sources/${show}/index.md`, `+++\ntitle = '${show}'\nsource = true\n+++\nAbout this show.\n`);
  write(
    root,
    `sources/${show}/gif-${number}.toml`,
    `title = 'GIF number ${number}'
published = ${published}
show_fkey = '${show}/index'
tag = ['person-${number % 250}', 'mood-${number % 40}', 'thing-${number % 11}']
body_markdown = 'Somebody says *something* worth repeating.'
[video]
file = 'film.mp4'
start = ${number}
duration = 2
[[caption]]
text = 'Something worth repeating'
`,
  );
  write(root, `output/${show}/gif-${number}.gif`, gif(number));
}
const firstMs = 1000 * medianSeconds(1, () => gifbuild(root, 'site'));
const nodeMs = 1000 * bareNodeSeconds();
const siteMs = 1000 * medianSeconds(5, () => gifbuild(root, 'site'));
console.log(`node -e 0: ${nodeMs.toFixed(0)} ms`);
console.log(`first run, making ${GIFS} thumbnails: ${firstMs.toFixed(0)} ms`);
report(`site of ${GIFS} GIFs, in times node`, siteMs / nodeMs, LIMIT, `${siteMs.toFixed(0)} ms`);
