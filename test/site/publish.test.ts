import { createHash } from 'node:crypto';
import { existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { bucketUrl } from '../../src/site/publish/bucket.ts';
import { gifbuild } from '../support/cli.ts';
import { makeFolder, snapshot, writeFiles } from '../support/project.ts';
import { startS3 } from '../support/s3.ts';
import { siteProject, TINY_GIF } from '../support/site.ts';

const PAST = 'published = 2020-01-01\n';
// No slug has an &, which the test server escapes twice in its listings.
const SPECS = {
  'films/wave': `${PAST}previous_slug = 'wave'`,
  'é + 1 (2)': PAST,
  later: 'published = 2090-01-01',
};

describe('to a folder', () => {
  test('copies what changed, never a preview, and deletes only when asked', async () => {
    const site = siteProject(SPECS);
    const folder = makeFolder({ 'old/stray.txt': 'x', '.git/HEAD': 'x' });
    const publish = (...args) => gifbuild(site.root, ['publish', folder, ...args]);
    await gifbuild(site.root, ['site', '--include-future']);

    expect((await publish('--dry-run', '--delete')).stdout).toContain('would delete  old/stray.txt');
    expect(Object.keys(snapshot(folder))).toHaveLength(2);

    expect((await publish()).stdout).toContain('Kept 1 file');
    const copy = snapshot(folder);
    expect(copy).toMatchObject(snapshot(site.dir));
    expect(copy['films/wave/index.html']).toBe(copy['films/wave.html']);
    expect(JSON.stringify(Object.keys(copy))).not.toContain('later');

    writeFiles(folder, { 'index.csv': copy['index.csv'].toUpperCase() });
    const { stdout } = await publish('--delete');
    expect(stdout.match(/^(upload|delete) .*/gm)).toEqual(['upload  index.csv', 'delete  old/stray.txt']);
    expect([existsSync(join(folder, 'old')), existsSync(join(folder, '.git/HEAD'))]).toEqual([false, true]);
  });

  test.each(['.', '..', 'sources/site', 'output', 'output/_site', 'link', 'site.toml'])(
    'refuses %s',
    async (name) => {
      const root = join(makeFolder({ 'project/site.toml': '', 'project/sources/a.md': '' }), 'project');
      if (name === 'link') symlinkSync(join(root, 'sources'), join(root, 'link'), 'junction');
      const { status, stderr } = await gifbuild(root, ['publish', name, '--delete']);
      expect(stderr).toContain(`cannot publish to ${name}`);
      expect(status).toBe(2);
    },
  );
});

describe('to a bucket', async () => {
  const s3 = await startS3();
  afterAll(() => s3.stop());
  beforeEach(() => {
    s3.intercept = undefined;
  });

  async function project(settings = '') {
    const bucket = await s3.newBucket();
    const site = siteProject(SPECS, {
      'site.toml': `base_url = 'https://example.com'\nbucket = '${bucket}'\n${settings}`,
    });
    const publish = async (args = [], env = {}) => {
      s3.requests.length = 0;
      const result = await gifbuild(site.root, ['publish', ...args], { env: { ...s3.env, ...env } });
      const sent = (method) => s3.requests.filter((request) => request.method === method);
      const keys = (method) =>
        sent(method).map(({ url }) => decodeURIComponent(url).slice(bucket.length + 2));
      return { ...result, puts: keys('PUT'), deletes: keys('DELETE'), posts: sent('POST') };
    };
    return { ...site, bucket, publish };
  }

  const refuse = (response, status, code, headers = {}) =>
    response.writeHead(status, headers).end(`<Error><Code>${code}</Code><Message>No.</Message></Error>`);

  test('serves every address with its type, and sends images before pages', async () => {
    const { bucket, publish } = await project();
    expect(await publish(['--dry-run'])).toMatchObject({ status: 0, puts: [] });
    const { status, stderr, puts } = await publish();
    expect(status, stderr).toBe(0);

    const images = puts.findLastIndex((key) => /\.(gif|jpg|css)$/.test(key));
    expect(images).toBeLessThan(puts.findIndex((key) => /\.html$|wave$/.test(key)));
    expect(puts.indexOf('films/wave')).toBeLessThan(
      Math.min(puts.indexOf('index.html'), puts.indexOf('index.atom')),
    );
    for (const { headers, body } of s3.requests.filter(({ method }) => method === 'PUT')) {
      expect(headers['content-md5']).toBe(createHash('md5').update(body).digest('base64'));
      expect(headers['x-amz-content-sha256']).toBe(createHash('sha256').update(body).digest('hex'));
    }

    const types = {
      '': 'text/html',
      'films/wave': 'text/html',
      sources: 'text/html',
      'tags/': 'text/html',
      '%C3%A9%20%2B%201%20%282%29': 'text/html',
      'films/wave.tn.gif': 'image/gif',
      'index.atom': 'application/atom+xml',
      'assets/site.js': 'text/javascript',
    };
    for (const [address, type] of Object.entries(types)) {
      const reply = await s3.visit(`${bucket}/${address}`);
      expect([reply.status, reply.headers.get('content-type').split(';')[0]], address).toEqual([200, type]);
    }
    const moved = await s3.visit(`${bucket}/wave`);
    expect([moved.status, moved.headers.get('location')]).toEqual([301, '/films/wave']);
    expect((await s3.visit(`${bucket}/later.gif`)).status).toBe(404);
    expect(await publish(['--delete'])).toMatchObject({ status: 0, puts: [], deletes: [] });
  });

  test('follows a paged listing, stays inside its prefix, and deletes only when asked', async () => {
    const { bucket, publish, root } = await project();
    const place = `s3://${bucket}/site`;
    await publish([place]);
    await s3.api(`${bucket}/site-of-another`, { method: 'PUT', body: 'x' });
    // These sort first and fill a page of the listing. Being hidden, they are left alone.
    for (let batch = 0; batch < 20; batch++) {
      await Promise.all(
        Array.from({ length: 50 }, (_, n) =>
          s3.api(`${bucket}/site/.pad${batch}-${n}`, { method: 'PUT', body: 'x' }),
        ),
      );
    }
    expect(await publish([place])).toMatchObject({ status: 0, puts: [] });
    expect(s3.requests.map(({ url }) => url.includes('continuation-token'))).toEqual([false, true]);

    rmSync(join(root, 'sources/é + 1 (2).toml'));
    expect((await publish([place])).deletes).toEqual([]);
    const { deletes } = await publish([place, '--delete']);
    expect(deletes.sort()).toEqual(
      ['', '.gif', '.html', '.still.jpg', '.tn.gif'].map((end) => `site/é + 1 (2)${end}`),
    );
  });

  test.each([
    ['URL-encoded, as AWS sends them', '<EncodingType>url</EncodingType>', 'a+b%2B%C3%A9%26'],
    ['only escaped', '', 'a b+&#xE9;&amp;'],
  ])('reads keys that are %s', async (_name, encoding, key) => {
    const { publish } = await project();
    const listing = `<ListBucketResult>${encoding}<IsTruncated>false</IsTruncated>
<Contents><Key>${key}</Key><ETag>&quot;0&quot;</ETag></Contents></ListBucketResult>`;
    s3.intercept = (_, response) => response.end(listing);
    expect((await publish(['--dry-run', '--delete'])).stdout).toContain('would delete  a b+é&\n');
  });

  const REDIRECT = 'x-amz-website-redirect-location';
  const visit = async (bucket, address) => {
    const reply = await s3.visit(`${bucket}/${address}`);
    return reply.headers.get('location') ?? reply.status;
  };

  function rename(root, from, to, rest = `previous_slug = '${from}'`) {
    for (const ending of ['toml', 'gif']) rmSync(join(root, `sources/${from}.${ending}`));
    writeFiles(root, { [`sources/${to}.toml`]: PAST + rest, [`sources/${to}.gif`]: TINY_GIF });
  }

  test('replaces an image whose redirect alone has changed, even after an interrupted run', async () => {
    const { bucket, publish, root } = await project();
    await publish();
    rename(root, 'films/wave', 'b');
    await publish();
    expect(await visit(bucket, 'films/wave.gif')).toBe('/b.gif');

    rename(root, 'b', 'c', "previous_slug = ['b', 'films/wave']");
    s3.intercept = ({ body }, response) => String(body) === '/c.gif' && refuse(response, 403, 'AccessDenied');
    expect((await publish()).status).toBe(1);
    s3.intercept = undefined;
    rename(root, 'c', 'b', "previous_slug = 'films/wave'");
    await publish();
    expect([await visit(bucket, 'films/wave.gif'), await visit(bucket, 'b.gif')]).toEqual(['/b.gif', 200]);

    rename(root, 'b', 'films/wave', '');
    await publish(['--delete']);
    expect([await visit(bucket, 'films/wave.gif'), await visit(bucket, 'b.gif')]).toEqual([200, 404]);
    expect(await publish(['--delete'])).toMatchObject({ status: 0, puts: [], deletes: [] });
  });

  test.each([true, false])('mends a redirect that has no marker (may read objects: %s)', async (mayRead) => {
    const { bucket, publish } = await project();
    await s3.api(`${bucket}/films/wave.gif`, {
      method: 'PUT',
      body: TINY_GIF,
      headers: { [REDIRECT]: '/b.gif' },
    });
    if (!mayRead) await s3.api(`${bucket}/b.gif`, { method: 'PUT', body: TINY_GIF });
    s3.intercept = ({ method }, response) =>
      !mayRead && method === 'HEAD' && refuse(response, 403, 'AccessDenied');
    expect((await publish()).status).toBe(0);
    expect(await visit(bucket, 'films/wave.gif')).toBe(200);
    await publish();
    expect(s3.requests.map(({ method }) => method)).toEqual(['GET']);
  });

  test.each([
    [501, 'NotImplemented'],
    [400, 'InvalidArgument'],
  ])(
    'carries on where redirects are refused with %i, and old addresses still work',
    async (refusal, code) => {
      const { bucket, publish } = await project();
      s3.intercept = ({ headers }, response) => REDIRECT in headers && refuse(response, refusal, code);
      const { status, stderr } = await publish();
      expect([status, stderr.match(/refused to store a 301/g)?.length]).toEqual([0, 1]);
      expect(await (await s3.visit(`${bucket}/wave`)).text()).toContain('content="0; url=/films/wave"');
      const image = await (await s3.visit(`${bucket}/wave.gif`)).arrayBuffer();
      expect(Buffer.from(image).equals(TINY_GIF)).toBe(true);
      expect(await publish()).toMatchObject({ status: 0, stderr: '', puts: [] });
    },
  );

  test('tries again after passing faults', async () => {
    const { publish } = await project();
    const faults = [
      (response) => refuse(response, 503, 'SlowDown'),
      (response) => response.destroy(),
      (response) => refuse(response, 400, 'RequestTimeout'),
    ];
    s3.intercept = ({ url }, response) => url.endsWith('films/wave.gif') && faults.shift()?.(response);
    const { status, puts } = await publish();
    expect(status).toBe(0);
    expect(puts.filter((key) => key === 'films/wave.gif')).toHaveLength(4);
  });

  test('gives up on a server that never answers', async () => {
    const { publish } = await project();
    s3.intercept = (_, response) => response.destroy();
    const { status, stderr } = await publish();
    expect(stderr).toMatch(/cannot list .*: no answer from http:\/\/127\.0\.0\.1/);
    expect([status, s3.requests.length]).toEqual([1, 5]);
  });

  test('stops before any page when an image is refused, and carries on when run again', async () => {
    const { publish } = await project();
    s3.intercept = ({ url }, response) =>
      url.endsWith('films/wave.gif') && refuse(response, 403, 'AccessDenied');
    const first = await publish();
    expect(first.stderr).toContain('cannot upload films/wave.gif: 403 AccessDenied');
    expect(first.status).toBe(1);
    expect(first.puts.filter((key) => key === 'films/wave.gif' || key.endsWith('.html'))).toEqual([
      'films/wave.gif',
    ]);

    s3.intercept = undefined;
    const second = await publish();
    expect(second.status).toBe(0);
    expect(second.puts.filter((key) => first.puts.includes(key))).toEqual(['films/wave.gif']);
  });

  test('invalidates CloudFront after a change, even one made by a run that then failed', async () => {
    const { publish } = await project("cloudfront_id = 'E123'");
    s3.intercept = ({ method }, response) => method === 'POST' && refuse(response, 403, 'AccessDenied');
    expect((await publish()).stderr).toContain('cannot invalidate the CloudFront distribution E123');

    s3.intercept = undefined;
    expect((await publish(['--dry-run'])).posts).toEqual([]);
    const { posts } = await publish([], { AWS_REGION: 'eu-west-2' });
    expect(posts.map(({ url }) => url)).toEqual(['/2020-05-31/distribution/E123/invalidation']);
    expect(posts[0].headers.authorization).toContain('/us-east-1/cloudfront/aws4_request');
    expect(String(posts[0].body)).toContain('<Quantity>1</Quantity><Items><Path>/*</Path></Items>');
    expect(await publish(['--delete'])).toMatchObject({ status: 0, puts: [], deletes: [], posts: [] });
  });

  test("finds the bucket's region", async () => {
    const { publish } = await project();
    s3.intercept = ({ headers }, response) =>
      !headers.authorization.includes('/eu-west-2/') &&
      refuse(response, 301, 'PermanentRedirect', { 'x-amz-bucket-region': 'eu-west-2' });
    expect((await publish()).status).toBe(0);
  });

  test.each([
    [[], { AWS_SECRET_ACCESS_KEY: 'wrong' }, /403 SignatureDoesNotMatch[\s\S]*AWS_SECRET_ACCESS_KEY/],
    [[], { AWS_ACCESS_KEY_ID: '' }, /there are no credentials/],
    [['s3://absent'], {}, /cannot list s3:\/\/absent\/: 404 NoSuchBucket/],
    [['s3://a b'], {}, /not the name of a bucket/],
    [['--endpoint', 'nonsense'], {}, /the endpoint 'nonsense' is not a URL/],
  ])('explains a fault: %j %j', async (args, env, message) => {
    const { status, stderr, puts } = await (await project()).publish(args, env);
    expect(stderr).toMatch(message);
    expect([status, puts]).toEqual([1, []]);
  });
});

test('needs somewhere to publish to', async () => {
  const { status, stderr } = await gifbuild(siteProject({}).root, ['publish']);
  expect(stderr).toContain('there is nowhere to publish to');
  expect(status).toBe(2);
});

test('puts a bucket with dots in the path, where the certificate allows it', () => {
  expect(bucketUrl('gifs', 'eu-west-2', undefined)).toBe('https://gifs.s3.eu-west-2.amazonaws.com');
  expect(bucketUrl('gifs.example', 'eu-west-2', undefined)).toBe(
    'https://s3.eu-west-2.amazonaws.com/gifs.example',
  );
});
