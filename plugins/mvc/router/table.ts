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
  readonly place: number;
  readonly shape: Shape;
}

/** A run of parts with which some chains begin, and the highest place among those chains. */
export interface Opening {
  readonly parts: Chain;
  place: number;
}

/** The routes by name, in their order, and indexed by shape. */
export class RouteTable {
  readonly #entries = new Map<string, TableEntry>();
  readonly #index = new RouteIndex<TableEntry>();
  #places = 0;
  #openings: Map<Route, Opening[]> | undefined;

  get names(): string[] {
    return [...this.#entries.keys()];
  }

  get(name: string): TableEntry | undefined {
    return this.#entries.get(name);
  }

  /** A name that is taken keeps its place. */
  set(route: NamedRoute): void {
    const previous = this.#entries.get(route.name);
    if (previous) this.#unindex(previous);
    const entry = { ...route, place: previous?.place ?? ++this.#places, shape: shapeOf(route.parts) };
    this.#entries.set(route.name, entry);
    if (!entry.abstract) this.#index.add(entry.shape, entry);
    this.#openings = undefined;
  }

  delete(entry: TableEntry): void {
    this.#unindex(entry);
    this.#entries.delete(entry.name);
    this.#openings = undefined;
  }

  /** The routes that could match, in the order in which to try them. Later changes leave the list alone. */
  candidates(segments: readonly string[]): TableEntry[] {
    const found = this.#index.find(segments);
    return found.length > 1 ? found.sort((a, b) => b.place - a.place) : found;
  }

  /** The ways in which chains lead up to a part. Chains with custom parts before it are left out. */
  openingsOf(part: Route): readonly Opening[] {
    this.#openings ??= this.#findOpenings();
    return this.#openings.get(part) ?? [];
  }

  #findOpenings(): Map<Route, Opening[]> {
    const byPart = new Map<Route, Opening[]>();
    for (const { parts: chain, place, abstract } of this.#entries.values()) {
      if (abstract || chain.length === 1) continue;
      for (const [at, part] of chain.entries()) {
        if (!(part instanceof BuiltInRoute)) break;
        const openings = byPart.get(part) ?? [];
        const known = openings.find(({ parts }) => parts.length === at + 1 && parts.every((it, n) => it === chain[n]));
        if (known) known.place = Math.max(known.place, place);
        else openings.push({ parts: chain.slice(0, at + 1), place });
        byPart.set(part, openings);
      }
    }
    return byPart;
  }

  #unindex(entry: TableEntry): void {
    if (!entry.abstract) this.#index.remove(entry.shape, entry);
  }
}
