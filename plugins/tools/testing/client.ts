import { expectOptions } from '../../../helpers/index.js';
import { type App, ForecourtError } from '../../../kernel/index.js';
import { optionalService } from '../../kit/index.js';
import type { Identity } from '../../security/auth/index.js';
import { invalid, mergeHeaders, toUrl } from './arguments.js';
import { Cookies } from './cookies.js';
import { addQuery, encode, type Fields, type Payload } from './payload.js';
import { recorderOf, Recording } from './recorder.js';
import { follow } from './redirects.js';
import { type TestResult, toResult } from './result.js';
import type { Message } from './message.js';

export interface ClientOptions {
  /** Starts logged in as this user, with no password. */
  identity?: Identity;
  /** The scheme and host for URLs that are only a path. `http://localhost` by default. With `https:` the app sees a secure connection. */
  origin?: string;
  /** The visitor's address. `127.0.0.1` by default. */
  ip?: string;
  /** Headers for every request. */
  headers?: Readonly<Record<string, string>>;
  /** Whether redirects to the same host are followed. On by default. */
  followRedirects?: boolean;
}

export interface RequestOptions extends Payload, Pick<ClientOptions, 'headers' | 'followRedirects'> {
  /** Added to the URL's query, in the same way as a form's fields. */
  query?: Fields;
}

type Send = (url: string | URL, options?: RequestOptions) => Promise<TestResult>;

/** One visitor's browser. It opens no socket: every request goes to its app, whatever the URL's host. */
export class TestClient {
  readonly #app: App;
  readonly #options: ClientOptions & { origin: string; ip: string };
  readonly #cookies = new Cookies();
  #login: Promise<void> | undefined;

  /** @internal */
  constructor(app: App, options: ClientOptions) {
    expectOptions('A test client', options, ['identity', 'origin', 'ip', 'headers', 'followRedirects']);
    const { origin = 'http://localhost', ip = '127.0.0.1' } = options;
    this.#app = app;
    this.#options = { ...options, origin: toUrl(origin, '').origin, ip };
  }

  /** Sends a GET request. */
  readonly get: Send = (url, options) => this.request('GET', url, options);
  /** Sends a POST request. */
  readonly post: Send = (url, options) => this.request('POST', url, options);
  /** Sends a PUT request. */
  readonly put: Send = (url, options) => this.request('PUT', url, options);
  /** Sends a PATCH request. */
  readonly patch: Send = (url, options) => this.request('PATCH', url, options);
  /** Sends a DELETE request. */
  readonly delete: Send = (url, options) => this.request('DELETE', url, options);

  /**
   * Sends a request with any method, and follows redirects unless that is turned off.
   *
   * @example await client.request('POST', '/wishes/add', { form: { title: 'Kite', photo: new File([bytes], 'a.png') } })
   */
  async request(method: string, url: string | URL, options: RequestOptions = {}): Promise<TestResult> {
    expectOptions('A test request', options, ['form', 'json', 'body', 'query', 'headers', 'followRedirects']);
    const { identity, origin, ip } = this.#options;
    const { followRedirects = this.#options.followRedirects ?? true, query } = options;
    const { body, headers: implied } = await encode(options);
    const headers = mergeHeaders({ accept: 'text/html,*/*;q=0.8' }, implied, this.#options.headers, options.headers);
    let message: Message = { url: toUrl(url, origin), method: method.toUpperCase(), headers, body, ip };
    if (headers.host) message.url.host = headers.host;
    if (query) addQuery(message.url, query);
    if (identity !== undefined) await (this.#login ??= this.#logIn(identity, message.url));

    for (let redirects: TestResult[] = []; ; ) {
      const result = await this.#send(message, new Recording(), redirects);
      const next = followRedirects && follow(message, result);
      if (!next) return result;
      [message, redirects] = [next, [...redirects, result]];
    }
  }

  /** The cookies that a request for this URL would carry, with their values as they are sent. */
  cookies(url: string | URL = '/'): Record<string, string> {
    return this.#cookies.values(toUrl(url, this.#options.origin));
  }

  /** Stores a cookie, written as in a Set-Cookie header: `client.setCookie('theme=dark; Path=/')`. */
  setCookie(header: string): void {
    if (this.#cookies.keep(header, toUrl('/', this.#options.origin))) return;
    throw invalid(`A browser at ${this.#options.origin} would refuse the cookie "${header}". Correct it, or "origin".`);
  }

  async #send(message: Message, recording: Recording, redirects: readonly TestResult[]): Promise<TestResult> {
    if (this.#app.isClosing)
      throw new ForecourtError('TEST_APP_CLOSED', "This client's app has been closed. Await each request before that.");
    const cookie = [message.headers.cookie, this.#cookies.header(message.url)].filter(Boolean).join('; ');
    const headers = { ...message.headers, ...(cookie && { cookie }) };
    const answer = await recorderOf(this.#app)
      .send({ ...message, headers }, recording)
      .catch((error: Error) => {
        if (!recording.exchange) throw error;
        const cause = recording.errors.at(-1) ?? error;
        const text = `The answer to ${message.method} ${message.url.href} broke off. Correct this: ${String(cause)}`;
        throw new ForecourtError('TEST_ANSWER_BROKEN', text, { cause });
      });
    await optionalService(this.#app, 'forecourt:mailer')?.idle();
    for (const header of answer.headers['set-cookie'] ?? []) this.#cookies.keep(header, message.url);
    return toResult(message, answer, recording, redirects);
  }

  /** A real login in a request of its own, so that logging out works and the test's first result is like any other. */
  async #logIn(identity: Identity, url: URL): Promise<void> {
    const recording = new Recording();
    recording.handler = async (exchange) => {
      try {
        if (!(exchange as Partial<typeof exchange>).auth)
          throw new ForecourtError('PLUGIN_MISSING', 'A client with an identity needs "auth". Register it.');
        await exchange.auth.loginAs(identity);
      } finally {
        exchange.response.end();
      }
    };
    const headers = mergeHeaders(this.#options.headers);
    const result = await this.#send({ url, method: 'GET', headers, ip: this.#options.ip }, recording, []);
    if (result.errors[0]) throw result.errors[0];
    const cookies = result.headers['set-cookie'] ?? [];
    if (cookies.length > 0 && cookies.every((header) => this.#cookies.keep(header, url))) return;
    throw invalid(`A browser at ${url.origin} would get no session. Give an "origin" that suits the session's cookie.`);
  }
}

/**
 * A client for an app that the test booted itself.
 *
 * @example
 * const admin = createTestClient(app, { identity: { id: 1, role: 'admin' } });
 * assert.equal((await admin.get('/admin')).status, 200);
 */
export function createTestClient(app: App, options: ClientOptions = {}): TestClient {
  if (typeof (app as Partial<App> | undefined)?.inject !== 'function')
    throw invalid('createTestClient got no app. Give it the result of "await createApp()".');
  return new TestClient(app, options);
}
