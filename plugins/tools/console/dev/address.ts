import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { ForecourtError } from '../../../../kernel/index.js';
import type { CommandInput } from '../command.js';

export interface Address {
  readonly port: number;
  readonly host: string;
}

export function portOf(options: CommandInput['options']): number {
  const port = String(options.port ?? (process.env.PORT || 3000));
  if (/^\d+$/.test(port) && Number(port) < 65_536) return Number(port);
  const culprit = options.port === undefined ? 'PORT' : '--port';
  throw new ForecourtError('ARGUMENT_INVALID', `${culprit} is "${port}". Give a number from 0 to 65535.`);
}

/** Calls `listen` and returns the server's origin. Throws a readable error if the address cannot be used. */
export async function listenOn({ port, host }: Address, listen: () => Promise<Server>): Promise<string> {
  const name = host.includes(':') ? `[${host}]` : host;
  try {
    return `http://${name}:${((await listen()).address() as AddressInfo).port}`;
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const fault =
      code === 'EADDRINUSE'
        ? 'is in use. Stop what listens there, or give another --port.'
        : `cannot be listened on (${message}). Give another --host or --port.`;
    throw new ForecourtError('LISTEN_FAILED', `${name}:${port} ${fault}`, { cause });
  }
}

/** Never resolves. The process exits when a command returns, and a server must run until a signal stops it. */
export const untilExit = (): Promise<never> => new Promise(() => {});
