// An S3 bucket as a destination, through ListObjectsV2, PutObject and DeleteObject.
import { readFileSync } from 'node:fs';
import { UserError } from '../../system/diagnostic.ts';
import { encodePath } from '../addresses.ts';
import { AwsError, type AwsRequest, type Credentials, send, xmlText } from './aws.ts';
import type { Destination, Upload } from './destination.ts';
import { md5 } from './uploads.ts';

export interface BucketAccess {
  readonly credentials: Credentials;
  readonly region: string;
  /** Missing for AWS itself. */
  readonly endpoint: string | undefined;
}

const REGION_NAME = /^[a-z\d-]+$/i;

/** A name with dots does not match the certificate of a virtual host, so it goes in the path. */
export function bucketUrl(bucket: string, region: string, endpoint: string | undefined): string {
  if (endpoint) return `${endpoint}/${bucket}`;
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  return /^[a-z\d-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}

export class Bucket implements Destination {
  readonly name: string;
  readonly #bucket: string;
  readonly #prefix: string;
  readonly #access: BucketAccess;
  #region: string;
  /** As of the last listing. */
  readonly #etags = new Map<string, string>();

  /** Takes `bucket` or `bucket/prefix`, with or without `s3://`. */
  constructor(location: string, access: BucketAccess) {
    const [bucket = '', ...folders] = location
      .replace(/^s3:\/\//i, '')
      .split('/')
      .filter(Boolean);
    if (!/^\w[\w.-]*$/.test(bucket) || folders.some((folder) => /^\.\.?$/.test(folder))) {
      throw new UserError(`'${location}' is not the name of a bucket`, {
        remedy: "Write a name such as 'my-gifs', or 'my-gifs/folder'.",
      });
    }
    if (!REGION_NAME.test(access.region)) {
      throw new UserError(`'${access.region}' is not a region`, {
        remedy: "Set AWS_REGION to one such as 'eu-west-2'.",
      });
    }
    this.#bucket = bucket;
    this.#prefix = folders.map((folder) => `${folder}/`).join('');
    this.name = `s3://${bucket}/${this.#prefix}`;
    this.#access = access;
    this.#region = access.region;
  }

  extensionlessKey(address: string): string {
    return address;
  }

  async list(): Promise<Map<string, (upload: Upload) => boolean>> {
    let token: string | undefined;
    do {
      const page = await this.#listPage(token);
      // Not every server honours `encoding-type`. One that does writes a space as `+`.
      const isEncoded = xmlText(page, 'EncodingType') === 'url';
      for (const [entry] of page.matchAll(/<Contents>.*?<\/Contents>/gs)) {
        const listed = xmlText(entry, 'Key') ?? '';
        const key = isEncoded ? decodeURIComponent(listed.replaceAll('+', ' ')) : listed;
        // A URL cannot name a key with a dot segment: it would reach some other object.
        if (!key.startsWith(this.#prefix) || key === this.#prefix || /(^|\/)\.\.?(\/|$)/.test(key)) continue;
        this.#etags.set(key.slice(this.#prefix.length), (xmlText(entry, 'ETag') ?? '').replaceAll('"', ''));
      }
      const previous = token;
      const isTruncated = xmlText(page, 'IsTruncated') === 'true';
      token = isTruncated ? xmlText(page, 'NextContinuationToken') : undefined;
      if (!page.includes('</ListBucketResult>') || (isTruncated && (!token || token === previous))) {
        throw new UserError(`cannot list ${this.name}: the reply is not a whole listing`, {
          remedy: "Check that the endpoint is the service's S3 API, and not its website.",
        });
      }
    } while (token);
    return new Map(
      [...this.#etags].map(([key, etag]) => [key, (upload) => upload.md5 === etag.toLowerCase()]),
    );
  }

  put({ key, path, contentType, redirect }: Upload): Promise<void> {
    return this.#store(key, readFileSync(path), {
      'content-type': contentType,
      ...(redirect && { 'x-amz-website-redirect-location': redirect }),
    });
  }

  async remove(key: string): Promise<void> {
    await this.#request(`/${encodePath(this.#prefix + key)}`, { method: 'DELETE', purpose: `delete ${key}` });
  }

  /** Whether the last listing showed an object with exactly this text. */
  hasMarker(key: string, text: string): boolean {
    return this.#etags.get(key) === md5(text);
  }

  putMarker(key: string, text: string): Promise<void> {
    return this.#store(key, Buffer.from(text), { 'content-type': 'text/plain' });
  }

  async #store(key: string, body: Buffer<ArrayBuffer>, headers: Record<string, string>): Promise<void> {
    await this.#request(`/${encodePath(this.#prefix + key)}`, {
      method: 'PUT',
      purpose: `upload ${key}`,
      body,
      headers: { ...headers, 'content-md5': Buffer.from(md5(body), 'hex').toString('base64') },
    });
  }

  async #listPage(token: string | undefined): Promise<string> {
    const parameters = {
      'list-type': '2',
      'encoding-type': 'url',
      prefix: this.#prefix,
      'continuation-token': token,
    };
    const query = Object.entries(parameters).flatMap(([name, value]) =>
      value ? `${name}=${encodePath(value).replaceAll('/', '%2F')}` : [],
    );
    const ask = (): Promise<string> =>
      this.#request(`?${query.join('&')}`, { method: 'GET', purpose: `list ${this.name}` });
    try {
      return await ask();
    } catch (thrown) {
      const region = thrown instanceof AwsError ? thrown.bucketRegion : undefined;
      if (!region || region === this.#region || !REGION_NAME.test(region)) throw thrown;
      this.#region = region;
      return ask();
    }
  }

  #request(path: string, details: Omit<AwsRequest, 'service' | 'region' | 'url'>): Promise<string> {
    const url = bucketUrl(this.#bucket, this.#region, this.#access.endpoint) + path;
    return send(this.#access.credentials, { ...details, service: 's3', region: this.#region, url });
  }
}
