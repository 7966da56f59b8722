import type { Names } from '../../../../../kernel/index.js';
import { type RouteFact, type TemplateFact, type TemplateFacts, urlArguments } from '../facts.js';
import type { Frame } from './scope.js';
import { literalOf } from './usage.js';
import type { Call } from './values.js';
import type { Verdicts } from './verdicts.js';

/** How a template comes to be rendered: by a request for an action, with no request, or in a way that is not known. */
export type Origin = Names | 'no request' | 'anywhere';

/** Finds URLs that lack a route's variable, where no request that leads to the template can supply it. */
export class RouteUses {
  readonly #routes: ReadonlyMap<string, RouteFact>;
  readonly #uses = new Map<Call, { template: TemplateFact; isConditional: boolean }>();
  readonly #callers = new Map<TemplateFact, Set<TemplateFact>>();
  readonly #origins = new Map<TemplateFact, Origin[]>();
  /** The layouts that are around every page. */
  readonly #everywhere = new Map<TemplateFact, readonly Names[]>();

  constructor({ routes }: TemplateFacts) {
    this.#routes = new Map(routes.map((route) => [route.name, route]));
  }

  add(call: Call, { template, scope }: Frame): void {
    this.#uses.set(call, { template, isConditional: scope.depth > 0 });
  }

  hasVariable(call: Call, name: string | undefined): boolean {
    return name !== undefined && !!this.#routeOf(call)?.parts.some(({ required }) => required.includes(name));
  }

  link(caller: TemplateFact, callee: TemplateFact): void {
    this.#callers.set(callee, (this.#callers.get(callee) ?? new Set()).add(caller));
  }

  addOrigins(template: TemplateFact, origins: readonly Origin[]): void {
    this.#origins.set(template, [...(this.#origins.get(template) ?? []), ...origins]);
  }

  /** What such a layout does outside any condition must work on each of these pages. */
  addLayout(template: TemplateFact, pages: readonly Names[]): void {
    this.#everywhere.set(template, pages);
  }

  /** `supplied` are the global params. */
  judge(verdicts: Verdicts, supplied: ReadonlySet<string>): void {
    for (const [call, { template, isConditional }] of this.#uses) {
      const route = this.#routeOf(call);
      if (!route || call.args.filter(({ name }) => name === undefined).length > 1) continue;
      const given = call.args.flatMap(({ name }) => name ?? []);
      const known = [...urlArguments, ...route.parts.flatMap(({ variables }) => variables)];
      // `params` may hold anything, and a misspelt name has a finding of its own unless the route takes any.
      const isOpen = route.parts.some(({ pattern }) => pattern.includes('*'));
      if (given.includes('params') || (!isOpen && given.some((name) => !known.includes(name)))) continue;
      const reset = call.args.find(({ name }) => name === 'reset')?.value;
      const isReset = reset?.kind === 'literal' && reset.value === true;
      const pages = isConditional ? undefined : this.#everywhere.get(template);
      const isRecalled = (pattern: string): boolean =>
        pages
          ? pages.every((page) => this.#supplies(page, pattern))
          : this.#originsOf(template).some((it) => this.#supplies(it, pattern));
      const missing = route.parts.flatMap(({ pattern, required }, index) => {
        const absent = required.filter((name) => !given.includes(name) && !supplied.has(name));
        // The start of a chain is remembered even if the rest did not match.
        return absent.length > 0 && (isReset || (index === route.parts.length - 1 && !isRecalled(pattern)))
          ? absent
          : [];
      });
      if (missing.length === 0) continue;
      const message = `the route "${route.name}" needs "${missing.join('" and "')}", which the request cannot supply here. Pass it, as in ${missing[0]}: value.`;
      verdicts.fail({ template, at: call.at, message }, 'route');
    }
  }

  #routeOf({ args: [first] }: Call): RouteFact | undefined {
    return first?.name ? undefined : this.#routes.get(literalOf(first?.value) ?? '');
  }

  #originsOf(template: TemplateFact): Origin[] {
    const reached = new Set([template]);
    for (const it of reached) for (const caller of this.#callers.get(it) ?? []) reached.add(caller);
    return [...reached].flatMap((it) => this.#origins.get(it) ?? []);
  }

  /** Whether a request can have matched a part with this pattern on its way to the origin. */
  #supplies(origin: Origin, pattern: string): boolean {
    if (typeof origin === 'string') return origin === 'anywhere';
    return [...this.#routes.values()].some(({ parts, leadsTo }) => {
      const index = parts.findIndex((part) => part.pattern === pattern);
      if (index < 0) return false;
      return (
        index < parts.length - 1 || Object.entries(leadsTo).every(([key, name]) => origin[key as keyof Names] === name)
      );
    });
  }
}
