// Signed requests to AWS and compatible services, with retries and readable errors.

import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsV4Signer } from 'aws4fetch';
import { UserError } from '../../system/diagnostic.ts';
import { decodeEntities } from '../../system/escapes.ts';
import { webUrl } from '../addresses.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Credentials {
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string | undefined;
}

export interface AwsRequest {
  readonly service: 's3' | 'cloudfront';
  readonly region: string;
  readonly method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer<ArrayBuffer>;
  /** Follows "cannot" in an error, as in `upload index.html`. */
  readonly purpose: string;
}

/** An error response from the service. */
export class AwsError extends UserError {
  /** Where S3 says that the bucket really is. */
  bucketRegion: string | undefined;
}

const MAX_ATTEMPTS = 5;
const FIRST_PAUSE_MS = 200;
const TIMEOUT_MS = 60_000;
/** Added to the timeout, so that a large GIF can share a slow line. */
const SLOWEST_BYTES_PER_MS = 10;
/** S3 sends these with status 400, though another try may well succeed. */
const TRANSIENT_CODES = new Set(['RequestTimeout', 'BadDigest', 'IncompleteBody', 'Throttling']);

const RUN_AGAIN = 'Run the command again: it carries on from where it stopped.';
const CHECK_KEYS = 'Check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_SESSION_TOKEN.';
const REMEDIES: Readonly<Record<string, string>> = {
  AccessDenied:
    'The key needs s3:ListBucket and s3:PutObject, and perhaps s3:DeleteObject and cloudfront:CreateInvalidation.',
  AuthorizationHeaderMalformed: "Set AWS_REGION to the bucket's region.",
  ExpiredToken: CHECK_KEYS,
  InvalidAccessKeyId: CHECK_KEYS,
  NoSuchBucket: "Check the bucket's name, or create it.",
  NoSuchDistribution: 'Check cloudfront_id in site.toml.',
  PermanentRedirect: "Set AWS_REGION to the bucket's region.",
  RequestTimeTooSkewed: "Set this computer's clock.",
  SignatureDoesNotMatch: CHECK_KEYS,
};

export function credentialsFrom(env: Environment): Credentials {
  const [accessKeyId, secretAccessKey, sessionToken] = [
    'ACCESS_KEY_ID',
    'SECRET_ACCESS_KEY',
    'SESSION_TOKEN',
  ].map((name) => env[`AWS_${name}`]?.trim() || undefined);
  if (accessKeyId && secretAccessKey) return { accessKeyId, secretAccessKey, sessionToken };
  throw new UserError('there are no credentials for the bucket', {
    remedy:
      'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; `aws configure export-credentials --format env` prints them.',
  });
}

/** The first that is set, without a slash at its end. */
export function firstEndpoint(...choices: readonly (string | undefined)[]): string | undefined {
  const chosen = choices.find(Boolean);
  if (chosen === undefined) return undefined;
  const url = webUrl(chosen);
  if (url) return url.origin + url.pathname.replace(/\/+$/, '');
  throw new UserError(`the endpoint '${chosen}' is not a URL`, {
    remedy: 'Start it with https:// or http://.',
  });
}

/** The text of the first element of that name. These replies have no attributes or CDATA, so a pattern is enough. */
export function xmlText(xml: string, element: string): string | undefined {
  const text = new RegExp(`<${element}>([^<]*)</${element}>`).exec(xml)?.[1];
  return text && decodeEntities(text);
}

/** Returns the reply's body. Every request made here is safe to repeat. */
export async function send(credentials: Credentials, request: AwsRequest): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const isLast = attempt === MAX_ATTEMPTS;
    const reply = await exchange(credentials, request).catch((thrown: Error) => {
      if (!isLast) return undefined;
      const { code, message } = (thrown.cause ?? thrown) as NodeJS.ErrnoException;
      const cause = `no answer from ${new URL(request.url).origin} (${message || code})`;
      throw new UserError(`cannot ${request.purpose}: ${cause}`, {
        remedy: `Check the connection. ${RUN_AGAIN}`,
      });
    });
    if (reply?.response.ok) return reply.text;
    if (reply && (isLast || !isTransient(reply))) throw toAwsError(request, reply);
    // The random part keeps parallel requests from all coming back at once.
    await sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1) * (0.5 + Math.random() / 2));
  }
}

interface Reply {
  readonly response: Response;
  readonly text: string;
}

async function exchange(credentials: Credentials, request: AwsRequest): Promise<Reply> {
  const { body, service, region, method, url } = request;
  const bodyHash = createHash('sha256')
    .update(body ?? '')
    .digest('hex');
  const headers = { ...request.headers, 'x-amz-content-sha256': bodyHash };
  const signed = await new AwsV4Signer({ ...credentials, service, region, method, url, headers }).sign();
  const response = await fetch(url, {
    method,
    body,
    headers: signed.headers,
    // A signature holds for one host only.
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS + Math.ceil((body?.length ?? 0) / SLOWEST_BYTES_PER_MS)),
  });
  return { response, text: await response.text() };
}

function isTransient({ response: { status }, text }: Reply): boolean {
  return (
    status >= 500 || status === 429 || status === 408 || TRANSIENT_CODES.has(xmlText(text, 'Code') ?? '')
  );
}

function toAwsError({ purpose }: AwsRequest, reply: Reply): AwsError {
  const { response, text } = reply;
  const code = xmlText(text, 'Code');
  const detail = [`${response.status} ${code ?? response.statusText}`, xmlText(text, 'Message')].filter(
    Boolean,
  );
  const otherwise = isTransient(reply) ? RUN_AGAIN : 'Check the bucket, the endpoint and the credentials.';
  const fault = new AwsError(`cannot ${purpose}: ${detail.join(': ').replace(/\.$/, '')}`, {
    remedy: REMEDIES[code ?? ''] ?? otherwise,
  });
  fault.bucketRegion = response.headers.get('x-amz-bucket-region') ?? xmlText(text, 'Region');
  return fault;
}
