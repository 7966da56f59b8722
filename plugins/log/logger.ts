import {
  type DestinationStream,
  destination as toFile,
  levels,
  type Logger,
  multistream,
  pino,
  stdSerializers,
} from 'pino';
import type { LogSettings } from './options.js';
import { redactLine } from '../redact.js';
import { RequestIds } from './request-ids.js';
import { logMethod, maskingChildren } from './secrets.js';

export interface OpenLog {
  readonly logger: Logger;
  readonly ids: RequestIds;
  close(): void;
}

export function openLog(settings: LogSettings): OpenLog {
  const ids = new RequestIds();
  const files: ReturnType<typeof toFile>[] = [];
  const unopened: string[] = [];
  const open = (to: LogSettings['destination'] = 'php://stdout'): DestinationStream => {
    if (typeof to !== 'string') return to;
    if (to.startsWith('php://')) return to === 'php://stderr' ? process.stderr : process.stdout;
    const file = toFile({ dest: to, mkdir: true, sync: true });
    // A full disk must not end the process.
    files.push(file.on('error', (error) => console.error(error)));
    return file;
  };
  // A ZF1 config often names a folder that only the PHP server may write to.
  const tryOpen = (to: LogSettings['destination']): DestinationStream => {
    try {
      return open(to);
    } catch (error) {
      unopened.push(`A log file cannot be opened, so its lines go to standard output. ${String(error)}`);
      return process.stdout;
    }
  };

  const { writers, destination } = settings;
  const streams = [
    ...(destination !== undefined || writers.length === 0
      ? [{ stream: open(destination), level: settings.level }]
      : []),
    ...writers.map(({ destination, level = settings.level }) => ({ stream: tryOpen(destination), level })),
  ];
  const rank = (level: string): number => levels.values[level] ?? Number.MAX_SAFE_INTEGER;
  const options = {
    level: streams.toSorted((a, b) => rank(a.level) - rank(b.level))[0]?.level,
    hooks: { logMethod, streamWrite: redactLine },
    serializers: { err: stdSerializers.errWithCause },
    mixin: (_: object, __: number, from: Logger) =>
      ids.current && !from.bindings().requestId ? { requestId: ids.current } : {},
  };
  const logger = maskingChildren(pino(options, streams.length === 1 ? streams[0]?.stream : multistream(streams)));
  for (const message of unopened) logger.warn(message);
  return {
    logger,
    ids,
    close() {
      ids.close();
      for (const file of files) file.end();
    },
  };
}
