// The routes of the preview's server, and the fields of their replies, are only ever added to.
import { expect, onTestFinished, test, vi } from 'vitest';
import { start } from '../support/cli.ts';
import { expectNothingMissing, fieldsOf } from './recorded.ts';
import { copyStored } from './stored.ts';

const SLUG = 'films/clips';
const ROUTES = {
  '/': 'text/html',
  '/index.html': 'text/html',
  '/page.js': 'text/javascript',
  '/preview.css': 'text/css',
  '/bench.css': 'text/css',
  '/icon.svg': 'image/svg+xml',
  '/fonts/Assistant_600SemiBold.ttf': 'font/ttf',
  '/site': 'text/html',
  '/site/': 'text/html',
  '/site/films/wave': 'text/html',
  '/site/films/wave.gif': 'image/gif',
  [`/api/detail?slug=${SLUG}`]: 'application/json',
  [`/api/gif?slug=${SLUG}&edition=built`]: 'image/gif',
  [`/api/timeline?slug=${SLUG}`]: 'application/json',
  [`/api/frame?slug=${SLUG}&position=0`]: 'application/octet-stream',
  [`/api/still?slug=${SLUG}&seconds=0.5`]: 'image/png',
  '/api/events': 'text/event-stream',
};

async function firstEvent(response) {
  let text = '';
  for await (const chunk of response.body.pipeThrough(new TextDecoderStream())) {
    text += chunk;
    const data = /^data: (.*)\n/m.exec(text)?.[1];
    if (data) return JSON.parse(data);
  }
}

test('the preview serves every route that it did', async () => {
  const watch = start(copyStored({ hasVideos: true }), ['watch', SLUG, '--port', '0']);
  onTestFinished(async () => {
    watch.child.kill();
    await watch.done;
  });
  const patience = { timeout: 60_000, interval: 50 };
  const [origin] = await vi.waitUntil(() => /http:\/\/127\.0\.0\.1:\d+/.exec(watch.output()), patience);
  await vi.waitFor(async () => {
    const { gifs } = await firstEvent(await fetch(`${origin}/api/events`));
    expect(gifs).toContainEqual(expect.objectContaining({ slug: SLUG, state: 'ready' }));
  }, patience);

  const [served, fields] = [{}, {}];
  for (const route of Object.keys(ROUTES)) {
    const response = await fetch(origin + route);
    const type = response.ok ? response.headers.get('content-type').split(';')[0] : response.status;
    const [path] = route.split('?');
    served[route] = type;
    if (response.headers.has('framing'))
      fieldsOf(JSON.parse(response.headers.get('framing')), 'Framing', fields);
    if (type === 'application/json') fieldsOf(await response.json(), path, fields);
    else if (type === 'text/event-stream') fieldsOf(await firstEvent(response), path, fields);
    else await response.arrayBuffer();
  }
  expect(served).toEqual(ROUTES);
  expectNothingMissing('route-fields', fields);
});
