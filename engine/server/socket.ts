/** Calls between the window and the engine, over one WebSocket a window. */
import { createBirpc } from 'birpc';
import type { BirpcReturn } from 'birpc';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { UsageError } from '../../analysis/errors.ts';
import { CALLS } from '../api/schemas.ts';
import type { EngineCalls, WindowCalls } from '../api/types.ts';
import { toFailure } from '../jobs/failure.ts';

export type WindowLink = BirpcReturn<WindowCalls, object>;

/** birpc's envelope for a request. The window never answers: all that the engine sends it are events. */
const REQUEST = z.strictObject({
  t: z.literal('q'),
  i: z.string(),
  m: z.enum(Object.keys(CALLS)),
  a: z.array(z.unknown()),
});

const POLICY_VIOLATION = 1008;

function checked(handlers: EngineCalls): Record<string, (...args: unknown[]) => Promise<unknown>> {
  const entries = Object.entries(CALLS).map(([name, schema]) => [
    name,
    async (...args: unknown[]): Promise<unknown> => {
      try {
        const { data, error } = schema.safeParse(args);
        if (error) throw new UsageError(`The request was not understood. ${z.prettifyError(error)}`);
        return await (handlers[name as keyof EngineCalls] as (...args: unknown[]) => unknown)(...data);
      } catch (error) {
        const failure = toFailure(error);
        if (failure.kind === 'fault') console.error(failure.stack ?? failure.message);
        throw failure;
      }
    },
  ]);
  return Object.fromEntries(entries);
}

function parseRequest(text: string): unknown {
  try {
    return REQUEST.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function linkWindow(socket: WebSocket, handlers: EngineCalls): WindowLink {
  socket.on('error', () => socket.terminate());
  return createBirpc<WindowCalls, object>(checked(handlers), {
    eventNames: ['onState', 'onJobs', 'onPreview'],
    serialize: JSON.stringify,
    post: (text: string) => socket.send(text),
    on: (receive) =>
      socket.on('message', (data) => {
        const request = parseRequest(String(data));
        if (request) receive(request);
        else socket.close(POLICY_VIOLATION);
      }),
  });
}
