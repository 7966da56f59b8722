import type { IncomingMessage } from 'node:http';
import { type App, type Exchange, ForecourtError, type InjectResult } from '../../../../kernel/index.js';
import { StackIndex, withTimeout } from '../../../kit/index.js';
import { Ownership } from '../unported-actions.js';
import { maxBodySize, type Page, pageOf, type Side, tooLarge } from './page.js';

/** How both sides are asked. */
export interface Visit {
  /** `resources.legacy.url`, for messages. */
  readonly phpUrl: string;
  /** The scheme and Host that both sides see. */
  readonly origin: URL;
  readonly cookie: string | undefined;
  readonly timeout: number;
}

/** Who would serve a URL. A `file` is one of the public folder, which both sides read. */
export type Owner = 'php' | 'forecourt' | 'file';

/** Goes with a request to the application, which finds it by `probeHeader` and fills in the owner. */
interface Probe {
  /** Whether to stop before any action runs. */
  readonly isDry: boolean;
  owner?: Owner;
}

const probeHeader = 'X-Forecourt-Compare';

async function bodyOf(incoming: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > maxBodySize) throw tooLarge('PHP');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Sends the same GET to PHP, by the `legacy` plugin's client, and to the application in this process. */
export class Sites {
  readonly #app: App;
  readonly #visit: Visit;
  readonly #probes = new Map<string, Probe>();
  #requests = 0;

  private constructor(app: App, visit: Visit) {
    this.#app = app;
    this.#visit = visit;
  }

  /** Prepares the application: it passes nothing on to PHP, and shows its own error pages. */
  static async open(app: App, visit: Visit): Promise<Sites> {
    const sites = new Sites(app, visit);
    const ownership = new Ownership(app.services.dispatcher);
    const dispatchLoopStartup = (exchange: Exchange): void => {
      const probe = sites.#probes.get(exchange.ctx.get(probeHeader));
      if (!probe) return;
      probe.owner = ownership.belongsToPhp(exchange) ? 'php' : 'forecourt';
      if (probe.isDry || probe.owner === 'php') exchange.response.end();
    };
    await app.plugins.register({
      name: 'forecourt:compare',
      stackIndex: (app.plugins.get('legacy')?.stackIndex ?? StackIndex.legacy) - 1,
      hooks: () => ({ dispatchLoopStartup }),
    });
    if (app.plugins.get('devTools')) await app.plugins.unregister('devTools');
    return sites;
  }

  /** Finds who serves a path, without running an action or asking PHP for the page. */
  async ownerOf(path: string): Promise<Owner> {
    const probe: Probe = { isDry: true };
    const { status, headers } = await this.#inject(path, probe);
    return probe.owner ?? (status === 200 && headers['last-modified'] ? 'file' : 'forecourt');
  }

  /** Returns `undefined` if Forecourt would pass the request on. */
  async askForecourt(path: string): Promise<Page | undefined> {
    const probe: Probe = { isDry: false };
    const { status, headers, bytes } = await this.#inject(path, probe);
    if (probe.owner === 'php') return undefined;
    return pageOf('Forecourt', this.#visit.origin.origin + path, status, headers, bytes);
  }

  async askPhp(path: string): Promise<Page> {
    const { origin, timeout, phpUrl } = this.#visit;
    const signal = AbortSignal.timeout(timeout);
    const headers = Object.entries({
      ...this.#headers(),
      'X-Forwarded-For': '127.0.0.1',
      'X-Forwarded-Proto': origin.protocol.slice(0, -1),
      'X-Forwarded-Host': origin.host,
    });
    try {
      const incoming = await this.#app.services.legacySite.send({ method: 'GET', path, headers, signal });
      return pageOf('PHP', origin.origin + path, incoming.statusCode ?? 0, incoming.headers, await bodyOf(incoming));
    } catch (cause) {
      if (cause instanceof ForecourtError) throw cause;
      if (signal.aborted) throw this.#timedOut('PHP');
      const { message, code } = cause as NodeJS.ErrnoException;
      const detail = `The PHP site at ${phpUrl} sent no whole response: ${message || code}. Check that it runs, and legacy.url.`;
      throw new ForecourtError('LEGACY_UNAVAILABLE', detail, { cause });
    }
  }

  #headers(): Record<string, string> {
    const { origin, cookie } = this.#visit;
    return {
      Host: origin.host,
      Accept: 'text/html,*/*;q=0.8',
      'User-Agent': 'forecourt-compare',
      ...(cookie && { Cookie: cookie }),
    };
  }

  async #inject(url: string, probe: Probe): Promise<InjectResult> {
    const { origin, timeout } = this.#visit;
    const id = `${++this.#requests}`;
    this.#probes.set(id, probe);
    const headers = { ...this.#headers(), [probeHeader]: id };
    const response = this.#app
      .inject({ url, headers, socket: { encrypted: origin.protocol === 'https:' } })
      .catch((cause: Error) => {
        const message = `Forecourt broke off its response: ${cause.message}. Try the URL with forecourt run.`;
        throw new ForecourtError('COMPARE_UNREADABLE', message, { cause });
      })
      .finally(() => this.#probes.delete(id));
    return withTimeout(response, timeout, () => this.#timedOut('Forecourt'));
  }

  #timedOut(side: Side): ForecourtError {
    const message = `${side} took over ${this.#visit.timeout} ms. Find what holds it up, or raise --timeout.`;
    return new ForecourtError('COMPARE_TIMEOUT', message);
  }
}
