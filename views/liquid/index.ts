import type { ViewEngine } from '../engine.js';
import type { LiquidRenderer } from './renderer.js';
import type { LiquidSettings } from './settings.js';
import type { CreateEscaping } from './sourced-liquid.js';

type Log = (message: string) => void;

/**
 * The standard engine. An application that renders nothing never loads liquidjs. `warn` turns on the development
 * warnings, and `log` is told of the values that escaping by context replaces.
 */
export function liquidEngine(settings: LiquidSettings, warn?: Log, log?: Log): ViewEngine {
  let loading: Promise<LiquidRenderer> | undefined;
  let loaded: LiquidRenderer | undefined;
  async function create(): Promise<LiquidRenderer> {
    const { LiquidRenderer } = await import('./renderer.js');
    const escaping = settings.escaping === 'contextual' ? await loadEscaping(log) : undefined;
    return (loaded = new LiquidRenderer(settings, warn, escaping));
  }
  const load = (): Promise<LiquidRenderer> => (loading ??= create());
  return {
    suffix: 'liquid',
    render: (template, context) =>
      loaded ? loaded.render(template, context) : load().then((renderer) => renderer.render(template, context)),
    referencesOf: async (template, surroundings) => (await load()).referencesOf(template, surroundings),
    outlineOf: async (template, surroundings) => (await load()).outlineOf(template, surroundings),
    escapingOf: async (template, surroundings) =>
      (await load()).escapingOf(template, surroundings, await loadEscaping()),
  };
}

async function loadEscaping(log?: Log): Promise<CreateEscaping> {
  const { ContextualTemplates } = await import('./escaping/index.js');
  return (setting) => new ContextualTemplates({ ...setting, log });
}
