import { asFunction } from 'awilix';
import { ForecourtError, type Services, suggest } from '../../../kernel/index.js';
import { importFile, withTimeout } from '../../kit/index.js';
import { sourcesIn } from './files.js';
import type { ModuleFolder } from './module-folders.js';

export interface Step<Result = unknown> {
  /** Steps that run first: of the same file, of the application, or as `module.step`. */
  needs?: readonly string[];
  /** Runs the step at boot. What it returns becomes the service of the step's name. */
  run(this: void, services: Services): Result | Promise<Result>;
  /** Releases what `run` opened. Steps stop in reverse order, on close and after a failed boot. */
  stop?(this: void, result: Result): unknown;
  /** How long `run` may take, in milliseconds. 30,000 by default. */
  timeout?: number;
}

/** The default export of a `bootstrap.ts`: steps by name. One with only a `run` can be just that function. */
export type Bootstrap = Readonly<Record<string, Step | Step['run']>>;

/** Ties the type of what `stop` gets to what `run` returns. */
export function defineStep<Result>(step: Step<Result>): Step {
  return step;
}

interface NamedStep extends Step {
  readonly module: string | undefined;
  readonly service: string;
}

const invalid = (message: string): ForecourtError => new ForecourtError('STEP_INVALID', message);

/** The application's steps under their own names, then each module's as `module.step`. */
export async function loadSteps(
  folders: readonly ModuleFolder[],
  root: string | undefined,
): Promise<Map<string, NamedStep>> {
  const steps = new Map<string, NamedStep>();
  for (const { name: owner, directory } of new Map(folders.map((it) => [it.directory, it])).values()) {
    const source = sourcesIn(directory).find(({ name }) => name.toLowerCase() === 'bootstrap');
    if (!source) continue;
    const exported = (await importFile(source.path)).default;
    if (typeof exported !== 'object' || !exported)
      throw invalid(`${source.path} has no steps. Make an object of them its default export.`);
    const module = directory === root ? undefined : owner;
    for (const [name, given] of Object.entries(exported as Bootstrap)) {
      const step = typeof given === 'function' ? { run: given } : given;
      const unknown = Object.keys(step ?? {}).find((key) => !['needs', 'run', 'stop', 'timeout'].includes(key));
      if (typeof step?.run !== 'function' || unknown || !Array.isArray(step.needs ?? [])) {
        throw invalid(`"${name}" in ${source.path} is no step. Give a function, or { needs: [], run, stop, timeout }.`);
      }
      const service =
        module === undefined ? name : `${module}-${name}`.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
      steps.set(module === undefined ? name : `${module}.${name}`, { ...step, module, service });
    }
  }
  return steps;
}

/** The wanted steps and all that they need, each after what it needs. It is worked out before any of them runs. */
function inRunningOrder(steps: ReadonlyMap<string, NamedStep>, wanted: readonly string[]): Map<string, NamedStep> {
  const ordered = new Map<string, NamedStep>();
  const visit = (name: string, chain: readonly string[]): void => {
    const step = steps.get(name);
    if (!step)
      throw invalid(
        `${chain.length > 0 ? `"${chain.at(-1)}"` : 'The script'} needs "${name}", which is no step. A service is there without being named. ${suggest(name, steps.keys())}`,
      );
    if (chain.includes(name))
      throw new ForecourtError(
        'STEP_CYCLE',
        `Steps need one another: ${[...chain, name].join(' → ')}. Break the ring.`,
      );
    if (ordered.has(name)) return;
    for (const need of step.needs ?? []) {
      const own = `${step.module}.${need}`;
      visit(own !== name && steps.has(own) ? own : need, [...chain, name]);
    }
    ordered.set(name, step);
  };
  for (const name of wanted) visit(name, []);
  return ordered;
}

async function runOne(name: string, { run, stop, timeout = 30_000 }: NamedStep, services: Services): Promise<unknown> {
  const running = Promise.resolve().then(() => run(services));
  const timeoutError = (): Error => {
    // If it does finish, what it started must not keep the process alive.
    running.then(stop).catch(() => {});
    const message = `The step "${name}" had not finished after ${timeout} ms. Find what it waits for, or raise its timeout.`;
    return new ForecourtError('STEP_TIMEOUT', message);
  };
  const explained = running.catch((cause: unknown) => {
    const absent = /^AwilixResolutionError: Could not resolve '(\w+)'/.exec(String(cause))?.[1];
    const remedy = absent
      ? `There is no service "${absent}" yet. If a step gives it, name that in "needs". A module's step gives moduleStep.`
      : `Correct this: ${String(cause)}`;
    throw new ForecourtError('STEP_FAILED', `The step "${name}" failed. ${remedy}`, { cause });
  });
  return withTimeout(explained, timeout, timeoutError);
}

async function stopOne(name: string, { stop }: NamedStep, result: unknown): Promise<void> {
  try {
    await stop?.(result);
  } catch (cause) {
    throw new ForecourtError('STEP_FAILED', `The step "${name}" failed to stop. Correct this: ${String(cause)}`, {
      cause,
    });
  }
}

/** Results are singletons, so the container stops them in reverse order, after whatever was built on them. */
export async function runBootstrap(
  steps: ReadonlyMap<string, NamedStep>,
  wanted: readonly string[] | undefined,
  services: Services,
  given: readonly string[],
): Promise<void> {
  const { container } = services;
  for (const [name, step] of inRunningOrder(steps, wanted ?? [...steps.keys()])) {
    // A service given in code stands in for the step, as in a test.
    if (given.includes(step.service)) continue;
    const result = await runOne(name, step, services);
    // A built-in service that is marked as a fallback, such as `mail`, gives way to the step's result.
    const existing = container.getRegistration(step.service);
    const isTaken = existing !== null && !('isFallback' in existing);
    const key = result === undefined || isTaken ? Symbol(name) : step.service;
    container
      .register(
        key,
        asFunction(() => result)
          .singleton()
          .disposer(() => stopOne(name, step, result)),
      )
      .resolve(key);
    if (isTaken && result !== undefined && result !== container.resolve(step.service)) {
      throw invalid(`The step "${name}" gave a result, but "${step.service}" is a service already. Rename the step.`);
    }
  }
}
