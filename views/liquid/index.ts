import type { ViewEngine } from '../engine.js';
import type { LiquidRenderer } from './renderer.js';
import type { LiquidSettings } from './settings.js';

/** The standard engine. An application that renders nothing never loads liquidjs. `warn` turns on the development warnings. */
export function liquidEngine(settings: LiquidSettings, warn?: (message: string) => void): ViewEngine {
  let loading: Promise<LiquidRenderer> | undefined;
  let loaded: LiquidRenderer | undefined;
  const load = (): Promise<LiquidRenderer> =>
    (loading ??= import('./renderer.js').then(({ LiquidRenderer }) => (loaded = new LiquidRenderer(settings, warn))));
  return {
    suffix: 'liquid',
    render: (template, context) =>
      loaded ? loaded.render(template, context) : load().then((renderer) => renderer.render(template, context)),
    referencesOf: async (template, surroundings) => (await load()).referencesOf(template, surroundings),
  };
}
