// An HTTP server that only this machine, and only its own pages, can read from.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { diagnose, UserError } from '../system/diagnostic.ts';

export interface Reply {
  readonly status?: number;
  readonly type: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** A function streams: it sends text for as long as it likes, and returns the way to stop it. */
  readonly body: string | Uint8Array | ((send: (text: string) => void) => () => void);
}

/** `signal` is aborted when the client goes away. No reply means that there is no such thing. */
export type Handler = (url: URL, signal: AbortSignal) => Promise<Reply | undefined>;

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

const ADDRESS = '127.0.0.1';
export const DEFAULT_PORT = 4747;
/** Any port will do, since a tunnel may change it; any other name could be one that a web page controls. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d{1,5})?$/i;
/** A client this far behind is dropped. It catches up when it connects again. */
const MAX_UNSENT_BYTES = 4 * 1024 ** 2;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'SAMEORIGIN',
};

/** With no port given, it takes the default, or any that is free. */
export async function serve(handler: Handler, port: number | undefined): Promise<Server> {
  const server = createServer(async (request, response) => {
    const controller = new AbortController();
    response.once('close', () => controller.abort());
    const reply = await answer(request, handler, controller.signal);
    if (!controller.signal.aborted) send(reply, response);
  });
  const listen = (on: number): Promise<unknown> => once(server.listen(on, ADDRESS), 'listening');
  await listen(port ?? DEFAULT_PORT).catch(({ code, message }: NodeJS.ErrnoException) => {
    if (port === undefined) return listen(0);
    const cause = { EADDRINUSE: 'it is in use', EACCES: 'permission is denied' }[code ?? ''] ?? message;
    throw new UserError(`cannot listen on port ${port}: ${cause}`, {
      remedy: 'Choose another with --port, or leave that out to have one chosen.',
    });
  });
  return {
    url: `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

function refusal(status: number, text: string): Reply {
  return { status, type: 'text/plain; charset=utf-8', body: `${text}\n` };
}

async function answer(request: IncomingMessage, handler: Handler, signal: AbortSignal): Promise<Reply> {
  const { host = '', 'sec-fetch-site': site = 'none', 'sec-fetch-dest': destination } = request.headers;
  if (!OWN_HOST.test(host)) return refusal(403, `the preview answers only to ${ADDRESS} and localhost`);
  if (site !== 'none' && site !== 'same-origin' && destination !== 'document') {
    return refusal(403, 'other sites cannot use the preview');
  }
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return { ...refusal(405, 'the preview can only be read'), headers: { Allow: 'GET, HEAD' } };
  }
  const address = `http://${host}${request.url}`;
  if (!request.url?.startsWith('/') || !URL.canParse(address)) return refusal(400, 'that is not an address');
  try {
    return (await handler(new URL(address), signal)) ?? refusal(404, 'there is nothing here');
  } catch (thrown) {
    if (thrown instanceof URIError) return refusal(400, 'that is not an address');
    return refusal(500, diagnose(thrown)[0].message);
  }
}

function send({ status = 200, type, headers, body }: Reply, response: ServerResponse): void {
  response.writeHead(status, { ...HEADERS, ...headers, 'Content-Type': type });
  if (typeof body !== 'function') response.end(body);
  else if (response.req.method === 'HEAD') response.end();
  else {
    const stop = body((text) => {
      if (response.writableLength > MAX_UNSENT_BYTES) response.destroy();
      else response.write(text);
    });
    response.once('close', stop);
  }
}
