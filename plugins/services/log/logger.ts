import { type DestinationStream, type Level, levels, type Logger, multistream, pino } from 'pino';
import { type BootWarnings, hasColors, writeSafely } from '../../kit/index.js';
import { LogFile } from './log-file.js';
import type { LogSettings } from './options.js';
import { RequestTracker } from './request-tracker.js';
import { logMethod, maskingChildren, redactLine } from './secrets.js';
import { serializeError } from './serialize-error.js';
import { toText } from './text.js';

export interface OpenLog {
  readonly logger: Logger;
  readonly requests: RequestTracker;
  /** Each is called with every line that is written. */
  readonly listeners: Set<(line: string) => void>;
  /** Whether lines of this level go to standard output or standard error, in the given format or in any. */
  isOnConsole(this: void, level: Level, format?: Format): boolean;
  close(): void;
}

type Format = NonNullable<LogSettings['format']>;

interface Output {
  readonly stream: DestinationStream;
  /** Only standard output and standard error have one. */
  readonly format?: Format;
}

/** The environment variable that makes `text` the default format. Set it for a child process whose output you show. */
export const textFormatVariable = 'FORECOURT_LOG_TEXT';

const rank = (level: string): number => levels.values[level] ?? Number.MAX_SAFE_INTEGER;

function toConsole(stream: NodeJS.WriteStream, given: Format | undefined): Output {
  const format = given ?? (stream.isTTY || process.env[textFormatVariable] ? 'text' : 'json');
  const isColoured = hasColors(stream);
  const write = (line: string): void => writeSafely(stream, format === 'text' ? toText(line, isColoured) : line);
  return { stream: { write }, format };
}

export function openLog(settings: LogSettings, bootWarnings: BootWarnings): OpenLog {
  const requests = new RequestTracker();
  const listeners: OpenLog['listeners'] = new Set();
  const files: LogFile[] = [];
  const unopened: string[] = [];
  const open = (to: LogSettings['destination'] = 'php://stdout'): Output => {
    if (typeof to !== 'string') return { stream: to };
    if (to.startsWith('php://'))
      return toConsole(to === 'php://stderr' ? process.stderr : process.stdout, settings.format);
    const file = new LogFile(to);
    files.push(file);
    return { stream: file };
  };
  // A ZF1 config often names a folder that only the PHP server may write to.
  const tryOpen = (to: LogSettings['destination']): Output => {
    try {
      return open(to);
    } catch (error) {
      unopened.push(`A log file cannot be opened, so its lines go to standard output. ${String(error)}`);
      return open();
    }
  };

  const { writers, destination } = settings;
  const outputs = [
    ...(destination !== undefined || writers.length === 0 ? [{ ...open(destination), level: settings.level }] : []),
    ...writers.map(({ destination, level = settings.level }) => ({ ...tryOpen(destination), level })),
  ];
  const streamWrite = (given: string): string => {
    const line = redactLine(given);
    if (bootWarnings.isRecording && line.startsWith(`{"level":${rank('warn')},`)) {
      const { msg } = JSON.parse(line) as { msg?: unknown };
      if (typeof msg === 'string') bootWarnings.add(msg);
    }
    for (const listener of listeners) listener(line);
    return line;
  };
  const options = {
    level: outputs.toSorted((a, b) => rank(a.level) - rank(b.level))[0]?.level,
    hooks: { logMethod, streamWrite },
    serializers: { err: (error: unknown) => serializeError(error) },
    mixin: (_: object, __: number, from: Logger) =>
      requests.current && !from.bindings().requestId ? { requestId: requests.current.requestId } : {},
  };
  const logger = maskingChildren(pino(options, outputs.length === 1 ? outputs[0]?.stream : multistream(outputs)));
  for (const message of unopened) logger.warn(message);
  return {
    logger,
    requests,
    listeners,
    isOnConsole: (level, format) =>
      outputs.some((it) => it.format && it.format === (format ?? it.format) && rank(it.level) <= rank(level)),
    close() {
      requests.close();
      for (const file of files) file.close();
    },
  };
}
