import { type Exchange, ForecourtError } from '../../../kernel/index.js';
import { deadline } from './annotation.js';

/** Milliseconds that `send` hooks get after the deadline, so that a hanging hook cannot block the 503. */
const sendGracePeriod = 5000;

/** Enforces one request's deadline. It starts at the first asynchronous hook, as synchronous code cannot be stopped. */
export class DeadlineTimer {
  readonly #exchange: Exchange;
  #timeout: number;
  #start = performance.now();
  #bytesAtStart: number | undefined;
  #controller: AbortController | undefined;
  #expired: Error | undefined;
  #isLifted = false;

  constructor(exchange: Exchange, timeout: number) {
    this.#exchange = exchange;
    this.#timeout = timeout;
    this.#restart();
  }

  get signal(): AbortSignal {
    if (this.#controller) return this.#controller.signal;
    const controller = (this.#controller = new AbortController());
    if (this.#expired) controller.abort(this.#expired);
    void this.#exchange.closed().then(() => {
      // An event stream may have been ended by a closing app, and its source must stop as well.
      if (this.#exchange.ctx.res.writableEnded && !this.#exchange.response.isEventStream) return;
      controller.abort(new ForecourtError('CLIENT_GONE', 'The client left before it had its answer.', { status: 499 }));
    });
    return controller.signal;
  }

  lift(): void {
    this.#timeout = 0;
    this.#isLifted = true;
  }

  /** Waits for the hooks of one event, but no longer than the request has left. */
  limit(pending: PromiseLike<void>, event: string): PromiseLike<void> {
    if (!this.#isLifted) this.#timeout = deadline.of(this.#exchange.peek('target')) ?? this.#timeout;
    if (this.#timeout === 0) return pending;
    return new Promise((resolve, reject) => {
      const onTimeout = (): void => {
        // A response whose headers have been sent is a stream, and has no deadline.
        if (this.#exchange.ctx.headerSent || this.#timeout === 0) return;
        if (!this.#expired && this.#isReceiving) {
          this.#restart();
          timer = setTimeout(onTimeout, this.#timeout);
          return;
        }
        this.#expire();
        if (event === 'send') this.sendTimeoutResponse();
        resolve();
      };
      let timer: NodeJS.Timeout | undefined;
      let isSettled = false;
      const startTimer = (): void => {
        if (isSettled) return;
        const remaining = this.#expired ? sendGracePeriod : this.#start + this.#timeout - performance.now();
        // Whole milliseconds, so that Node keeps the timers in few lists.
        timer = setTimeout(onTimeout, Math.max(1, Math.ceil(remaining)));
      };
      const stopTimer = (): void => {
        isSettled = true;
        clearTimeout(timer);
      };
      // Hooks that wait for no I/O have finished once the microtasks have run, and need no timer.
      void Promise.resolve().then(() => process.nextTick(startTimer));
      pending.then(
        () => resolve(stopTimer()),
        (error: Error) => reject((stopTimer(), error)),
      );
    });
  }

  /** Writes the whole 503 synchronously, so that the action, which is still running, cannot change it. */
  sendTimeoutResponse(): void {
    const { ctx, response } = this.#exchange;
    if (!this.#expired || ctx.headerSent) return;
    const title = 'Service Unavailable';
    const isJson = this.#exchange.peek('contextSwitch')?.current === 'json';
    const body = isJson ? JSON.stringify({ type: 'about:blank', title, status: 503 }) : title;
    response.reset(503);
    response.setHeader('Content-Type', isJson ? 'application/problem+json' : 'text/plain; charset=utf-8');
    response.setHeader('Content-Length', String(body.length));
    response.setHeader('Cache-Control', 'no-store');
    if (!ctx.req.complete) response.setHeader('Connection', 'close');
    // A late write is an `error` event, which would otherwise end the process.
    ctx.res.on('error', () => {});
    ctx.res.writeHead(503, title).end(body);
  }

  /** Whether the body is still arriving. Upload time does not count against the action. */
  get #isReceiving(): boolean {
    return this.#bytesAtStart !== undefined && this.#exchange.ctx.req.socket.bytesRead > this.#bytesAtStart;
  }

  #restart(): void {
    const { req } = this.#exchange.ctx;
    this.#start = performance.now();
    this.#bytesAtStart = req.complete ? undefined : req.socket.bytesRead;
  }

  #expire(): void {
    if (this.#expired) return;
    const message = `The request took more than ${this.#timeout} ms. Find what it waits for, or give it longer with @deadline().`;
    this.#expired = new ForecourtError('DEADLINE_EXCEEDED', message, { status: 503 });
    this.#exchange.fail(this.#expired);
    this.#exchange.escape(this.#expired);
    this.#controller?.abort(this.#expired);
  }
}
