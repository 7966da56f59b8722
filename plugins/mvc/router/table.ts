import { type Chain, shapeOf } from './chain.js';
import type { RoutePart } from './inspect.js';
import { BuiltInRoute, type Route, type Shape } from './route.js';
import { RouteIndex } from './route-index.js';

export interface NamedRoute {
  readonly name: string;
  readonly parts: Chain;
  /** How each part was defined. */
  readonly sources: readonly RoutePart[];
  /** It builds URLs and serves as a part of chains, but never matches by itself. */
  readonly abstract: boolean;
  readonly methods: readonly string[] | undefined;
}

export interface TableEntry extends NamedRoute {
  /** The highest is tried first. */
  readonly priority: number;
  readonly shape: Shape;
}

/** The parts with which some chains begin, and the highest priority among those chains. */
export interface ChainPrefix {
  readonly parts: Chain;
  priority: number;
}

/** The routes by name, in their order, and indexed by shape. */
export class RouteTable {
  readonly #entries = new Map<string, TableEntry>();
  readonly #index = new RouteIndex<TableEntry>();
  #lastPriority = 0;
  #prefixes: Map<Route, ChainPrefix[]> | undefined;

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  get(name: string): TableEntry | undefined {
    return this.#entries.get(name);
  }

  /** Adds a route. If the name is taken, the new route keeps the old one's priority. */
  set(route: NamedRoute): void {
    const previous = this.#entries.get(route.name);
    if (previous) this.#unindex(previous);
    const entry = { ...route, priority: previous?.priority ?? ++this.#lastPriority, shape: shapeOf(route.parts) };
    this.#entries.set(route.name, entry);
    if (!entry.abstract) this.#index.add(entry.shape, entry);
    this.#prefixes = undefined;
  }

  delete(entry: TableEntry): void {
    this.#unindex(entry);
    this.#entries.delete(entry.name);
    this.#prefixes = undefined;
  }

  /** The routes that could match, in the order in which to try them. Later changes leave the list alone. */
  candidates(segments: readonly string[]): TableEntry[] {
    const found = this.#index.find(segments);
    // Two is the usual number, a named route and the default one, and starting a sort costs more than finding them.
    if (found.length === 2) return found[0]!.priority > found[1]!.priority ? found : found.reverse();
    return found.length > 2 ? found.sort((a, b) => b.priority - a.priority) : found;
  }

  /** Returns the chain prefixes that end with a part. Those with a custom part in them are left out. */
  prefixesOf(part: Route): readonly ChainPrefix[] {
    this.#prefixes ??= this.#findPrefixes();
    return this.#prefixes.get(part) ?? [];
  }

  #findPrefixes(): Map<Route, ChainPrefix[]> {
    const byPart = new Map<Route, ChainPrefix[]>();
    for (const { parts: chain, priority, abstract } of this.#entries.values()) {
      if (abstract || chain.length === 1) continue;
      for (const [at, part] of chain.entries()) {
        if (!(part instanceof BuiltInRoute)) break;
        const prefixes = byPart.get(part) ?? [];
        const known = prefixes.find(({ parts }) => parts.length === at + 1 && parts.every((it, n) => it === chain[n]));
        if (known) known.priority = Math.max(known.priority, priority);
        else prefixes.push({ parts: chain.slice(0, at + 1), priority });
        byPart.set(part, prefixes);
      }
    }
    return byPart;
  }

  #unindex(entry: TableEntry): void {
    if (!entry.abstract) this.#index.remove(entry.shape, entry);
  }
}
