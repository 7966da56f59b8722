import { levels } from 'pino';
import { escapeControls } from '../../kit/index.js';
import { parseLine, toJson } from './json-line.js';

type Fields = Record<string, unknown>;
type Paint = (colour: number, text: string) => string;

const [red, green, yellow, cyan, grey] = [31, 32, 33, 36, 90];
const colours: Readonly<Record<string, number>> = { fatal: red, error: red, warn: yellow, info: green };

const isFields = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const asText = (value: unknown): string => (typeof value === 'string' ? value : toJson(value));
const oneLine = (text: string): string => escapeControls(text).replaceAll('\n', '\\n');
/** Only an entry starts at the margin, so a line break in a visitor's text cannot forge one. */
const indented = (text: string): string => escapeControls(text).replaceAll('\n', '\n    ');

function pairs(fields: Fields, paint: Paint): string[] {
  return Object.entries(fields).flatMap(([name, value]) => {
    if (value === undefined) return [];
    const json = toJson(value);
    return paint(grey, `${oneLine(name)}=`) + oneLine(/^"[^\s"\\]+"$/.test(json) ? json.slice(1, -1) : json);
  });
}

function errorLines(error: unknown, heading: string, paint: Paint): string[] {
  if (!isFields(error) || typeof error.message !== 'string') return [heading + indented(asText(error))];
  const { type = 'Error', message, stack, cause, aggregateErrors, ...fields } = error;
  const frames = (typeof stack === 'string' ? stack : '')
    .replace(message, '')
    .split('\n')
    .filter((line) => /^\s+at /.test(line))
    .map((line) => {
      const frame = `  ${oneLine(line.trim())}`;
      return /[\\/]node_modules[\\/]|[( ]node:/.test(line) ? paint(grey, frame) : frame;
    });
  const details = pairs({ ...fields, name: undefined }, paint).join(' ');
  const inner = [cause ?? [], aggregateErrors ?? []].flat();
  return [
    heading + paint(red, indented(`${asText(type)}: ${message}`)),
    ...(details ? [`  ${details}`] : []),
    ...frames,
    ...inner.flatMap((it) => errorLines(it, 'Caused by ', paint)),
  ];
}

/** Turns a JSON line of the log into text for a person to read. */
export function toText(line: string, hasColors: boolean): string {
  const paint: Paint = (colour, text) => (hasColors ? `\x1b[${colour}m${text}\x1b[39m` : text);
  const { level, time, msg = '', err, ...fields } = parseLine(line);
  const label = levels.labels[level as number] ?? asText(level);
  const { method, path } = fields;
  const isRequest = typeof method === 'string' && typeof path === 'string';
  const hidden = { pid: undefined, hostname: undefined, ...(isRequest && { method: undefined, path: undefined }) };
  const head = [
    paint(grey, new Date(typeof time === 'number' ? time : Date.now()).toTimeString().slice(0, 8)),
    paint(colours[label] ?? grey, oneLine(label).toUpperCase().padEnd(5)),
    isRequest && paint(cyan, oneLine(`${method} ${path}`)),
    indented(asText(msg)),
    ...pairs({ ...fields, ...hidden }, paint),
  ];
  const below = err === undefined ? [] : errorLines(err, '', paint);
  return `${[head.filter(Boolean).join(' '), ...below].join('\n  ')}\n`;
}
