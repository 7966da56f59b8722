import type { ViewEngine } from '../engine.js';
import type { LiquidRenderer } from './engine.js';
import type { LiquidSettings } from './settings.js';

/** The standard engine. An application that renders nothing never loads liquidjs. */
export function liquidEngine(settings: LiquidSettings): ViewEngine {
  let loading: Promise<LiquidRenderer> | undefined;
  return {
    suffix: 'liquid',
    async render(template, context) {
      loading ??= import('./engine.js').then(({ LiquidRenderer }) => new LiquidRenderer(settings));
      return (await loading).render(template, context);
    },
  };
}

export type { LiquidSettings };
