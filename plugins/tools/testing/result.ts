import type { IncomingHttpHeaders } from 'node:http';
import { type Exchange, ForecourtError, type InjectResult, type Params } from '../../../kernel/index.js';
import { actionPath } from '../../kit/index.js';
import type { LogLine, Recording } from './recorder.js';
import type { Message } from './message.js';

/**
 * A response, and how the application produced it.
 *
 * @example
 * const page = await client.get('/wish/7');
 * assert.deepEqual([page.route, page.action, page.template], ['wish', 'default/wishes/show', 'wishes/show.liquid']);
 */
export interface TestResult {
  /** The method of the request that got this response. */
  readonly method: string;
  /** The absolute URL of the request that got this response. */
  readonly url: string;
  /** The HTTP status code. */
  readonly status: number;
  /** The response headers, with names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** The body as UTF-8 text. */
  readonly body: string;
  /** The body as bytes. */
  readonly bytes: Buffer;
  /** Parses the body. The type argument says what it holds, as in `page.json<{ id: number }>()`, and is not checked. */
  json<Value = unknown>(): Value;
  /** The redirects that led here, from the first on. */
  readonly redirects: readonly TestResult[];
  /** The name of the route that matched. */
  readonly route: string | undefined;
  /** The last action that was dispatched, even if a guard refused it, as `module/controller/action`. */
  readonly action: string | undefined;
  /** The names with which each pass of the dispatch loop began, in the same form. */
  readonly passes: readonly string[];
  /** The request's params when it ended. */
  readonly params: Readonly<Params>;
  /** The last script that an action rendered, such as `wishes/show.liquid`. */
  readonly template: string | undefined;
  /** Every script, layout and partial that the view rendered, in the order in which they began. */
  readonly templates: readonly string[];
  /** The view's variables when the request ended. */
  readonly variables: Readonly<Record<string, unknown>>;
  /** The request's events in order, with the notifications that carry its exchange. */
  readonly events: readonly string[];
  /** Every error that was reported, handled or not. */
  readonly errors: readonly Error[];
  /** The lines that were logged for this request. */
  readonly logged: readonly LogLine[];
  /** The request's exchange, for anything not listed here. Absent if Koa middleware answered before Forecourt. */
  readonly exchange: Exchange | undefined;
}

/** Params have no prototype, and so would differ from a literal in a strict comparison. */
function comparable(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(comparable);
  if (typeof value !== 'object' || !value || 'toString' in value) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, comparable(inner)]));
}

function paramsOf(exchange: Exchange | undefined): Params {
  try {
    return comparable(exchange?.request.params ?? {}) as Params;
  } catch (error) {
    // An invalid query throws each time that it is read.
    if (error instanceof ForecourtError) return {};
    throw error;
  }
}

export function toResult(
  { method, url }: Message,
  { status, headers, bytes }: InjectResult,
  { exchange, template, templates, events, errors, logged }: Recording,
  redirects: readonly TestResult[],
): TestResult {
  const body = String(bytes);
  const target = exchange?.peek('target');
  const result: Omit<TestResult, 'exchange'> = {
    method,
    url: url.href,
    status,
    headers,
    body,
    bytes,
    json<Value>(): Value {
      try {
        return JSON.parse(body) as Value;
      } catch (cause) {
        const found = `${status} with ${JSON.stringify(body.slice(0, 200))}`;
        const message = `${method} ${url.href} answered ${found}, which is not JSON. See the result's errors.`;
        throw new ForecourtError('TEST_NOT_JSON', message, { cause });
      }
    },
    redirects,
    route: exchange?.peek('route')?.name,
    action: target && actionPath(target),
    passes: exchange?.passes.map(actionPath) ?? [],
    params: paramsOf(exchange),
    template,
    templates,
    variables: { ...exchange?.peek('view')?.variables },
    events,
    errors,
    logged,
  };
  // Not enumerable, so that printing a result does not print the whole application.
  return Object.defineProperty(result, 'exchange', { value: exchange }) as TestResult;
}
