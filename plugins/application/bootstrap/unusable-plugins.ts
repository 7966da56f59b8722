import { type App, ForecourtError, type Plugin } from '../../../kernel/index.js';
import { optionalPlugins, standardPlugins } from '../../standard.js';
import type { ErrorPolicy } from './error-policy.js';
import { neverSkipped } from './unusable-options.js';

/**
 * Some options pass their schema and fail only when the plugin starts. This finds them by trial: it boots the default
 * stack, and then takes on one configured plugin at a time. It returns the stack with the failing ones at their
 * defaults, or `undefined` if the config is not the cause.
 */
export async function bootableStack(
  configured: readonly Plugin[],
  boot: (stack: readonly Plugin[]) => Promise<App>,
  errorPolicy: ErrorPolicy,
): Promise<Plugin[] | undefined> {
  const defaults = new Map(standardPlugins().map((plugin) => [plugin.name, plugin]));
  const wanted = new Map(configured.map((plugin) => [plugin.name, plugin]));
  // It serves ported pages, so turning it off would not repair the site.
  if (wanted.has('fallback')) return undefined;
  const isChanged = (name: string): boolean => {
    const [plugin, standard] = [wanted.get(name), defaults.get(name)];
    return !plugin || !standard
      ? plugin !== standard
      : plugin.given !== undefined || plugin.stackIndex !== standard.stackIndex;
  };
  // Optional plugins first, as the session store may need `redis`.
  const pending = [...Object.keys(optionalPlugins), ...defaults.keys()].filter(
    (name) => isChanged(name) && !neverSkipped.includes(name),
  );
  const stackWithout = (names: readonly string[]): Plugin[] =>
    [...new Set([...defaults.keys(), ...wanted.keys()])].flatMap(
      (name) => (names.includes(name) ? defaults : wanted).get(name) ?? [],
    );
  const failureWithout = (names: readonly string[]): Promise<Error | void> =>
    boot(stackWithout(names).map((it) => (it.name === 'log' ? { ...it, given: { level: 'silent' } } : it))).then(
      (app) => app.close(),
      (error: Error) => error,
    );

  if (await failureWithout(pending)) return undefined;
  const failures = new Map<string, Error>();
  for (const [at, name] of pending.entries()) {
    const failure = await failureWithout([...failures.keys(), ...pending.slice(at + 1)]);
    if (failure) failures.set(name, failure);
  }
  for (const [name, cause] of failures) {
    const error = cause instanceof ForecourtError ? cause : new ForecourtError('PLUGIN_OPTIONS', cause.message);
    errorPolicy.skipKey(`resources.${name}`, error, { mayGuard: true });
  }
  return failures.size > 0 ? stackWithout([...failures.keys()]) : undefined;
}
