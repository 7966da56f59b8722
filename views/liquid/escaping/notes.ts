// What `check` says of an output in an application that escapes everything as text.
import type { Site } from './flow.js';
import { nameOf, type State } from './state.js';
import type { Treatment } from './treatment.js';

function needOf({ language, url, quote, isRefresh }: Treatment, { use: { kind } }: Site): string | undefined {
  if (quote === '') return 'quotes around the value';
  if (language === 'page') return 'escaping for the inner page too';
  if (url) {
    if (kind === 'encoded' || (url.part !== 'query' && (kind === 'url' || kind === 'base'))) return undefined;
    return url.part === 'start' || url.part === 'open' ? "a check of the URL's scheme" : 'percent-encoding';
  }
  if (isRefresh) return "a check of the URL's scheme";
  if (language === 'style' || language === 'styleString') return 'escaping for CSS';
  if (['html', 'text', 'comment', 'refresh'].includes(language)) return undefined;
  return language === 'cdata' ? 'no entities' : 'escaping for JavaScript';
}

/** `script_json` is safe in a script's code, and `json` in an event handler's. A built URL is safe in a string. */
function isSafeInScript({ language, quote }: Treatment, { use: { kind }, statement }: Site): boolean {
  if (language === 'string') return kind === 'url' || kind === 'base' || kind === 'encoded';
  if (language !== 'script' && language !== 'json') return false;
  const isScriptJson = !/\|\s*json\b/.test(statement.node.token.getText());
  return kind === 'code' || (kind === 'json' && (quote === undefined ? isScriptJson : quote !== ''));
}

/** Says what an output needs besides HTML escaping, unless it is plainly safe. */
export function noteFor(site: Site, treatment: Treatment): string | undefined {
  if (site.use.kind === 'raw' || site.use.kind === 'constant' || isSafeInScript(treatment, site)) return undefined;
  const need = needOf(treatment, site);
  return need && `An output in ${nameOf(site.place[0] as State)} needs ${need}`;
}
