/** Serves the window's files and takes uploads. */
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { extname, join, sep } from 'node:path';
import { toFailure } from '../jobs/failure.ts';
import type { Uploads } from '../workspace/uploads.ts';
import { SECURITY_HEADERS } from './guard.ts';
import type { Guard } from './guard.ts';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

function respond(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  type = 'text/plain; charset=utf-8',
): void {
  response.writeHead(status, { ...SECURITY_HEADERS, 'content-type': type }).end(body);
}

async function upload(
  uploads: Uploads,
  path: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    respond(response, 200, await uploads.receive(path.split('/').slice(1).map(decodeURIComponent), request));
  } catch (error) {
    respond(response, 400, toFailure(error).message);
  }
}

export function createRequestListener(guard: Guard, windowFolder: string, uploads: Uploads): RequestListener {
  // Read once: no request ever names a path on the disk.
  const files = new Map(
    readdirSync(windowFolder, { recursive: true, encoding: 'utf8' })
      .filter((name) => extname(name) in TYPES)
      .map((name) => [name.replaceAll(sep, '/'), readFileSync(join(windowFolder, name))]),
  );
  return (request, response) => {
    const path = guard.admit(request);
    if (path === undefined)
      return respond(response, 403, 'Use the whole address that Spikeweave printed when it started.');
    if (request.method === 'PUT' && path.startsWith('upload/'))
      return void upload(uploads, path, request, response);
    const name = path || 'index.html';
    const file = request.method === 'GET' ? files.get(name) : undefined;
    if (file) respond(response, 200, file, TYPES[extname(name)]);
    else respond(response, 404, 'Not found.');
  };
}
