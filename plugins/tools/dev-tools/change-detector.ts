import type { Exchange, Names } from '../../../kernel/index.js';
import { actionPath } from '../../kit/index.js';
import type { Note } from './history.js';

export type Change = Pick<Note, 'kind' | 'text'>;

/** Detects changes to a request's path and target, and the end of its response. */
export class ChangeDetector {
  readonly #exchange: Exchange;
  #path: string;
  #names: Names;
  #dispatched = false;
  #ended = false;

  constructor(exchange: Exchange) {
    this.#exchange = exchange;
    this.#path = exchange.request.path;
    this.#names = exchange.request.names;
  }

  /** Why the lifecycle stopped early, if it did. `response.ended` cannot say, as it is reset before `send`. */
  get stoppedBecause(): string | undefined {
    if (this.#exchange.escaped) return 'an error had escaped';
    return this.#ended ? 'the response had ended' : undefined;
  }

  /** Returns what has changed since the previous call. */
  changes(event: string): Change[] {
    const { request, response } = this.#exchange;
    const [from, to] = [actionPath(this.#names), actionPath(request.names)];
    const changes: Change[] = [];
    if (request.path !== this.#path) changes.push({ kind: 'path', text: `changed the path to ${request.path}` });
    if (this.#dispatched && !request.dispatched) changes.push({ kind: 'forward', text: `forwarded to ${to}` });
    else if (from !== to) {
      const route = event === 'route' && this.#names.controller === '' && this.#exchange.peek('route');
      if (route) changes.push({ kind: 'route', text: `matched the route "${route.name}": ${to}` });
      else changes.push({ kind: 'rewrite', text: `changed the target to ${to}` });
    }
    if (response.ended && !this.#ended) {
      const location = response.getHeader('Location');
      const text = location ? `redirected to ${String(location)}` : `ended the response with ${response.status}`;
      changes.push({ kind: 'end', text });
    }
    [this.#path, this.#names, this.#dispatched] = [request.path, request.names, request.dispatched];
    this.#ended ||= response.ended;
    return changes;
  }
}
