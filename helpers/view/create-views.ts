import type { Services } from '../../kernel/index.js';
import type { Variables, ViewEngine } from '../../views/engine.js';
import { liquidEngine } from '../../views/liquid/index.js';
import type { LiquidSettings } from '../../views/liquid/settings.js';
import { urlChecker } from '../../views/safe-url.js';
import { ScriptPaths } from '../../views/script-paths.js';
import { Views } from '../../views/views.js';
import type { Registry } from '../registry.js';
import { ViewHelperBroker } from './broker.js';
import { standardHelpers } from './standard.js';
import type { ViewHelperClass } from './view-helper.js';

/** The settings of `createViews`: the `view` plugin's options with their defaults filled in, and a few more. */
export interface ViewsSettings extends LiquidSettings {
  /** The view helpers that templates can call. */
  helpers: Registry<ViewHelperClass>;
  /** The module whose layouts and partials serve every module. */
  defaultModule: string;
  /** Variables for every page, partial and e-mail. */
  globals: Variables;
  /** Files by template name. They come before every script and layout path. */
  templateMap: Readonly<Record<string, URL>>;
  /** The doctype of pages, as a key of `doctypes`. */
  doctype: string;
  /** The origin of absolute URLs, in place of the request's. */
  serverUrl?: string;
  /** Another engine in place of Liquid. */
  engine?: ViewEngine;
  /** Turns on the development warnings about templates, and receives them. */
  warn?: (message: string) => void;
  /** Is told of the values that escaping by context replaces. */
  log?: (message: string) => void;
}

/** Creates the `views` service, for a plugin that replaces the standard `view` plugin. */
export function createViews(services: Services, settings: ViewsSettings): Views {
  const { helpers, defaultModule, reload, warn, log, engine = liquidEngine(settings, warn, log) } = settings;
  return new Views({
    engine,
    paths: new ScriptPaths({ defaultModule, suffix: engine.suffix, reload }, settings.templateMap, helpers),
    globals: Object.assign(Object.create(null) as Variables, settings.globals),
    defaultModule,
    doctype: settings.doctype,
    serverUrl: settings.serverUrl,
    isDevelopment: warn !== undefined,
    checkUrl: settings.escaping === 'contextual' ? urlChecker(log) : undefined,
    helpersFor: (view) => new ViewHelperBroker(helpers, view, services),
    replacedHelpersIn: (module) =>
      Object.entries(standardHelpers)
        .filter(([name, Helper]) => helpers.has(name) && helpers.find(name, module).Helper !== Helper)
        .map(([name]) => name),
  });
}
