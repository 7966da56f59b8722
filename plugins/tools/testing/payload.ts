import { inspect } from 'node:util';
import { invalid } from './arguments.js';

type Field = string | number | bigint | boolean | null | undefined | Blob | readonly Field[] | Fields;

/** Nested values get PHP's brackets: `{ tags: ['a'], user: { name } }` is `tags[]` and `user[name]`. */
export interface Fields {
  readonly [name: string]: Field;
}

export interface Payload {
  /** A form. With a `File` or `Blob` in it, it goes as multipart. */
  form?: Fields | FormData | URLSearchParams;
  /** A value to send as JSON, with a request for JSON in return. */
  json?: unknown;
  /** A raw body, sent unchanged. */
  body?: string | Uint8Array | Blob;
}

const isPlain = (value: unknown): value is Fields =>
  typeof value === 'object' &&
  value !== null &&
  // Not by identity, as a runner may give each test file its own `Object`.
  Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) === null;

function flatten(name: string, value: unknown): [string, string | Blob][] {
  if (value === undefined || value === null) return [];
  if (typeof value === 'string' || value instanceof Blob) return [[name, value]];
  if (typeof value === 'number' || typeof value === 'bigint') return [[name, String(value)]];
  if (typeof value === 'boolean') return [[name, value ? '1' : '0']];
  if (isPlain(value)) return Object.entries(value).flatMap(([key, inner]) => flatten(`${name}[${key}]`, inner));
  if (!Array.isArray(value))
    throw invalid(`The field "${name}" is ${inspect(value, { depth: 0 })}. Give text, or a File for an upload.`);
  // With empty brackets, each field of a row would start a new row.
  const hasRows = value.some((item) => isPlain(item) || Array.isArray(item));
  return value.flatMap((item, at) => flatten(`${name}[${hasRows ? at : ''}]`, item));
}

function entriesOf(fields: Fields): [string, string | Blob][] {
  if (!isPlain(fields)) throw invalid(`${inspect(fields)} has no fields. Give an object such as { name: 'Ada' }.`);
  return Object.entries(fields).flatMap(([name, value]) => flatten(name, value));
}

function encodeForm(fields: Fields): FormData | URLSearchParams {
  const entries = entriesOf(fields);
  if (entries.every(([, value]) => typeof value === 'string'))
    return new URLSearchParams(entries as [string, string][]);
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

export function addQuery(url: URL, fields: Fields): void {
  const query = encodeForm(fields);
  if (query instanceof FormData) throw invalid('A query cannot hold a file. Move it to "form".');
  url.search = [url.search, String(query)].filter(Boolean).join('&');
}

/** The body, and the headers that go with it. */
export async function encode({ form, json, body }: Payload): Promise<{ body?: Uint8Array; headers?: object }> {
  const given = [form, json, body].filter((it) => it !== undefined);
  if (given.length === 0) return {};
  if (given.length > 1) throw invalid('A request has one body. Give only one of "form", "json" and "body".');
  if (json !== undefined) {
    const headers = { 'content-type': 'application/json', accept: 'application/json' };
    return { body: Buffer.from(JSON.stringify(json)), headers };
  }
  if (body !== undefined && typeof body !== 'string' && !ArrayBuffer.isView(body) && !(body instanceof Blob))
    throw invalid('"body" takes text, bytes or a Blob. Give fields as "form" or "json".');
  const isEncoded = form instanceof FormData || form instanceof URLSearchParams;
  const encoded = new Response(body ?? (isEncoded ? form : encodeForm(form as Fields)));
  return { body: new Uint8Array(await encoded.arrayBuffer()), headers: Object.fromEntries(encoded.headers) };
}
