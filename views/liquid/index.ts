import type { ViewEngine } from '../engine.js';
import type { LiquidRenderer } from './engine.js';
import type { LiquidSettings } from './settings.js';

/** The standard engine. An application that renders nothing never loads liquidjs. */
export function liquidEngine(settings: LiquidSettings): ViewEngine {
  let loading: Promise<LiquidRenderer> | undefined;
  let loaded: LiquidRenderer | undefined;
  return {
    suffix: 'liquid',
    render(template, context) {
      if (loaded) return loaded.render(template, context);
      loading ??= import('./engine.js').then(({ LiquidRenderer }) => (loaded = new LiquidRenderer(settings)));
      return loading.then((renderer) => renderer.render(template, context));
    },
  };
}

export type { LiquidSettings };
