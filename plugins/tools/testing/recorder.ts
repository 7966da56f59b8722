import type { App, Exchange, Hooks, InjectResult } from '../../../kernel/index.js';
import type { RenderObserver } from '../../../views/index.js';
import { optionalService } from '../../kit/index.js';
import { type Message, socketFor } from './message.js';

/** A line of the log, as pino wrote it. The levels are 20 for debug, 30 for info, 40 for warn and 50 for error. */
export interface LogLine {
  /** The line's level, as a number. */
  readonly level: number;
  /** The message. */
  readonly msg?: string;
  readonly [field: string]: unknown;
}

/** What is seen of one request. */
export class Recording {
  exchange: Exchange | undefined;
  template: string | undefined;
  readonly templates: string[] = [];
  readonly events: string[] = [];
  readonly errors: Error[] = [];
  readonly logged: LogLine[] = [];
  /** Runs in place of the application. */
  handler: ((exchange: Exchange) => Promise<void>) | undefined;
  readonly #rendering = new Set<object>();

  record(event: string, exchange: Exchange, error: unknown): void {
    if (event === 'error' && !this.errors.includes(error as Error)) this.errors.push(error as Error);
    if (exchange.isBranch) return;
    this.events.push(event);
    // A rendering that failed never says that it is over.
    if (event === 'preDispatch') this.#rendering.clear();
  }

  readonly observe: RenderObserver = (rendering) => {
    const { name } = rendering.template;
    this.templates.push(name);
    // A script within another rendering is an embedded action's.
    if (rendering.kind === 'scripts' && this.#rendering.size === 0) this.template = name;
    this.#rendering.add(rendering);
    return () => void this.#rendering.delete(rendering);
  };
}

/** A test request's in-memory socket carries its recording, which no real request's can. */
const recorded = Symbol('recording');
const recordingOf = ({ ctx }: Exchange): Recording | undefined =>
  (ctx.req.socket as { [recorded]?: Recording })[recorded];

/** Watches an app's test requests. */
class Recorder {
  readonly #app: App;

  readonly #running = new Set<Recording>();
  readonly #ready: Promise<void>;

  constructor(app: App) {
    this.#app = app;
    optionalService(app, 'forecourt:logControl')?.onLine((text) => this.#recordLine(text));
    const stackIndex = Number.MIN_SAFE_INTEGER + 1;
    this.#ready = app.plugins.register({ name: 'testing', stackIndex, hooks: () => this.#hooks() });
  }

  async send(message: Message, recording: Recording): Promise<InjectResult> {
    await this.#ready;
    this.#running.add(recording);
    try {
      const { url, method, headers, body } = message;
      const socket = { ...socketFor(message), [recorded]: recording };
      return await this.#app.inject({
        url: url.pathname + url.search,
        method,
        headers: { host: url.host, ...headers },
        body,
        socket,
      });
    } finally {
      this.#running.delete(recording);
    }
  }

  #hooks(): Hooks {
    return {
      routeStartup: (exchange) => {
        const recording = recordingOf(exchange);
        if (!recording) return undefined;
        recording.exchange = exchange;
        if ('view' in exchange) exchange.view.observers.push(recording.observe);
        return recording.handler?.(exchange);
      },
      '*': (event, payload) => {
        // Not for `boot` and `close`, whose payload throws at a name that is no service.
        if (payload === this.#app.services || typeof payload !== 'object' || !payload) return;
        const { exchange = payload as Partial<Exchange> } = payload as { exchange?: Exchange };
        const recording = exchange?.ctx?.req && recordingOf(exchange as Exchange);
        recording?.record(event, exchange as Exchange, event === 'error' && (payload as { error: Error }).error);
      },
    };
  }

  #recordLine(text: string): void {
    for (const { exchange, logged } of this.#running) {
      const id = exchange?.peek('requestId');
      if (id === undefined || !text.includes(id)) continue;
      const line = JSON.parse(text) as LogLine;
      if (line.requestId === id) logged.push(line);
    }
  }
}

const recorders = new WeakMap<App, Recorder>();

export function recorderOf(app: App): Recorder {
  if (!recorders.has(app)) recorders.set(app, new Recorder(app));
  return recorders.get(app) as Recorder;
}
