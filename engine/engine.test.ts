/** The server's guards, tried on an engine that this test starts. */
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import type { IncomingMessage } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { startEngine } from './engine.ts';

const folder = mkdtempSync(join(tmpdir(), 'spikeweave-test-'));
writeFileSync(join(folder, 'index.html'), 'the window');
const engine = await startEngine({ windowFolder: folder, home: folder });
const { port, pathname: secret } = new URL(engine.url);

afterAll(async () => {
  await engine.close();
  rmSync(folder, { recursive: true });
});

async function ask(path: string, headers = {}, body?: string) {
  const sent = request({ host: '127.0.0.1', port, path, headers, method: body ? 'PUT' : 'GET' }).end(body);
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function connect(path = secret, origin?: string) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}socket`, { origin });
  await once(socket, 'open');
  return socket;
}

describe('the server', () => {
  it('serves the window, under a strict policy, to whoever has the secret', async () => {
    const { status, body, headers } = await ask(secret);
    expect([status, body]).toEqual([200, 'the window']);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'/);
    expect(headers['content-security-policy']).not.toContain('unsafe');
  });

  it('serves a tunnel on another port', async () => {
    expect((await ask(secret, { host: 'localhost:8888', origin: 'http://localhost:8888' })).status).toBe(200);
  });

  it.each([
    ['no secret', '/', {}],
    ['a wrong secret', `/${'0'.repeat(48)}/`, {}],
    ['another host name', secret, { host: `example.org:${port}` }],
    ['another origin', secret, { origin: 'http://example.org' }],
    ['another local origin', secret, { origin: 'http://127.0.0.1:1' }],
  ])('refuses %s', async (_, path, headers) => {
    expect((await ask(path, headers)).status).toBe(403);
  });

  it('serves nothing outside the window', async () => {
    expect((await ask(`${secret}../index.html`)).status).toBe(404);
  });

  it('keeps uploads inside their folder', async () => {
    const stored = await ask(`${secret}upload/1/a%20b.csv`, {}, 'unit,time');
    expect(readFileSync(stored.body, 'utf8')).toBe('unit,time');
    for (const name of ['../x', '..%2Fx', '%'])
      expect((await ask(`${secret}upload/1/${name}`, {}, 'x')).status).toBe(400);
  });

  it('opens a socket only with the secret and its own origin', async () => {
    await expect(connect('/')).rejects.toThrow('403');
    await expect(connect(secret, 'http://example.org')).rejects.toThrow('403');
  });

  it('answers a call with wrong arguments by an error, and hangs up on anything else', async () => {
    const socket = await connect();
    socket.send(JSON.stringify({ t: 'q', i: '1', m: 'deleteResult', a: ['1; DROP TABLE results'] }));
    expect(JSON.parse(String((await once(socket, 'message'))[0])).e).toMatchObject({ kind: 'usage' });
    socket.send(JSON.stringify({ t: 'q', i: '2', m: 'constructor', a: [] }));
    expect((await once(socket, 'close'))[0]).toBe(1008);
    expect((await ask(secret)).status).toBe(200);
  });

  it('says so if its port is taken', async () => {
    await expect(startEngine({ windowFolder: folder, home: folder, port: Number(port) })).rejects.toThrow(
      'is in use',
    );
  });
});
