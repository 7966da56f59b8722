import { AsyncLocalStorage } from 'node:async_hooks';
import type { Exchange, Names, Request } from '../../../kernel/index.js';
import { randomIdGenerator } from '../../kit/index.js';
import { PromiseOwners } from './promise-owners.js';

/** What the log says of a request. A promise or socket may keep it for long, so it does not hold the exchange. */
export interface RequestSummary extends Pick<Request, 'method' | 'baseUrl' | 'path' | 'routeParams'> {
  readonly requestId: string;
  readonly passes: readonly Readonly<Names>[];
}

export function summaryOf({ request, requestId, passes }: Exchange): RequestSummary {
  const { method, baseUrl, path, routeParams } = request;
  return { requestId, method, baseUrl, path, routeParams, passes };
}

const recentCount = 8;

/** Generates request ids, and tracks which request the running code belongs to. */
export class RequestTracker {
  readonly nextId = randomIdGenerator();
  #storage: AsyncLocalStorage<RequestSummary> | undefined;
  #owners: PromiseOwners<RequestSummary> | undefined;
  readonly #recent: RequestSummary[] = [];
  #count = 0;

  /** The request whose code is running, if requests are followed. */
  get current(): RequestSummary | undefined {
    return this.#storage?.getStore();
  }

  /** The latest requests since `watchPromises`, newest first. */
  get recent(): RequestSummary[] {
    const next = this.#count % recentCount;
    return [...this.#recent.slice(next), ...this.#recent.slice(0, next)].reverse();
  }

  /** Follows requests through promises, timers and callbacks. That slows all of them, so it waits until it is needed. */
  follow(): void {
    this.#storage ??= new AsyncLocalStorage();
  }

  /** Notes which request makes each promise, which costs less than following. */
  watchPromises(): void {
    this.#owners ??= new PromiseOwners();
  }

  stopWatching(): void {
    this.#owners?.stop();
    this.#owners = undefined;
  }

  /** The request that made a promise, or without one the request whose code is running. */
  ownerOf(promise: Promise<unknown> | undefined): RequestSummary | undefined {
    return (promise ? this.#owners?.of(promise) : this.#owners?.current) ?? this.current;
  }

  enter(exchange: Exchange): void {
    if (!this.#storage && !this.#owners) return;
    const summary = exchange.logSummary;
    this.#storage?.enterWith(summary);
    this.#owners?.enter(summary);
    this.#recent[this.#count++ % recentCount] = summary;
  }

  close(): void {
    this.#storage?.disable();
    this.stopWatching();
  }
}
