import { resolve } from 'node:path';
import * as z from 'zod';
import { childOf, type Node, nodeAt, toNode } from '../config/tree.js';
import type { LogWriter } from '../../services/log/index.js';
import { option } from '../../kit/index.js';
import { check, type Resource } from './resources.js';

const priorities = ['EMERG', 'ALERT', 'CRIT', 'ERR', 'WARN', 'NOTICE', 'INFO', 'DEBUG'];
const levels = ['fatal', 'fatal', 'fatal', 'error', 'warn', 'warn', 'info', 'debug'] as const;
const writerKeys = /^(writer|filter|formatter)(Name|Params|Namespace)$/i;

function levelOf(writer: Node, key: string, warn: (message: string) => void): LogWriter['level'] {
  const filter = childOf(writer, 'filterName');
  if (!filter?.value) return undefined;
  const [priority, operator] = ['priority', 'operator'].map((key) => nodeAt(writer, ['filterParams', key])?.value);
  const spelt = String(priority).replace(/^Zend_Log::/, '');
  const level = levels[priorities.includes(spelt) ? priorities.indexOf(spelt) : Number(spelt)];
  if (level && typeof filter.value === 'string' && /^priority$/i.test(filter.value) && (operator ?? '<=') === '<=')
    return level;
  warn(
    `${filter.where()}: only a Priority filter from 0 to 7 with the operator <= is understood, so ${key}.filterName was ignored.`,
  );
  return undefined;
}

/** Turns Zend_Log's stream writers into the log plugin's `writers`. */
export function translateLog(log: Resource, root: string, warn: (message: string) => void): void {
  log.take('timestampFormat');
  // A single writer's keys can stand straight under `resources.log`.
  const flat = log.entries.filter(([key]) => writerKeys.test(key));
  const named = log.entries.filter(([, node]) => childOf(node, 'writerName'));
  for (const [key] of [...flat, ...named]) log.take(key);

  const writers: LogWriter[] = [];
  const all: [string, Node][] = [['', { value: new Map(flat), where: log.where }], ...named];
  for (const [name, writer] of all) {
    const key = name ? `resources.log.${name}` : 'resources.log';
    const kind = childOf(writer, 'writerName');
    if (!kind?.value) continue;
    const stream = nodeAt(writer, ['writerParams', 'stream']) ?? nodeAt(writer, ['writerParams', 'url']);
    if (!/^stream$/i.test(check(kind, 'writerName', z.string())) || !stream?.value) {
      warn(
        `${kind.where()}: of ZF1's log writers, only Stream with writerParams.stream is understood, so ${key}.writerName was ignored.`,
      );
      continue;
    }
    const to = check(stream, 'writerParams.stream', option.path).replace(/^file:\/\//, '');
    writers.push({ destination: to.startsWith('php://') ? to : resolve(root, to), level: levelOf(writer, key, warn) });
  }
  if (writers.length > 0 && !log.get('writers')) log.set('writers', toNode(writers, log.where));
}
