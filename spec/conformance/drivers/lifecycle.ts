import assert from 'node:assert/strict';
import { ActionHelper, Controller, createApp, definePlugin } from 'forecourt';
import { play } from './lifecycle-steps.js';

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object ?? {}).map(([key, value]) => [key, change(value, key)]));

const toLiquid = (template) =>
  template.replace(/{{(@?)(.*?)}}/g, (_, isSegment, name) => {
    if (!isSegment) return `{{ ${name} | raw }}`;
    return name === 'content' ? '{{ content }}' : `{{ segments['${name}'] }}`;
  });

function controllerOf(path, { actions, ...hooks }, run) {
  class Declared extends Controller {}
  const declare = (method, label, steps) => {
    Declared.prototype[method] = function () {
      return play(label, steps, this.exchange, run, this);
    };
  };
  for (const [name, steps] of Object.entries(actions ?? {})) {
    declare(`${name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())}Action`, `action ${path}/${name}`, steps);
  }
  for (const [hook, steps] of Object.entries(hooks)) {
    declare(hook === 'missingAction' ? 'actionMissing' : hook, `controller ${path}.${hook}`, steps);
  }
  return Declared;
}

function helperOf({ name, ...hooks }, run) {
  class Declared extends ActionHelper {}
  for (const [hook, steps] of Object.entries(hooks)) {
    Declared.prototype[hook] = function () {
      return play(`helper ${name}.${hook}`, steps, this.exchange, run);
    };
  }
  return [name, Declared];
}

function pluginOf({ name, stackIndex, ...hooks }, run) {
  const listenerOf = (steps, hook) => (exchange) => play(`plugin ${name}.${hook}`, steps, exchange, run);
  return definePlugin({ name: `case ${name}`, stackIndex, hooks: () => mapValues(hooks, listenerOf) })();
}

function appOptionsOf({ modules, layouts, plugins = [], helpers = [], options = {} }, run) {
  const { defaultModule, defaultController, defaultAction, useDefaultControllerAlways } = options;
  const { noErrorHandler, throwExceptions, clearRequestParams } = options;
  return {
    env: 'production',
    modules: mapValues(modules, ({ controllers, views }, module) => ({
      controllers: mapValues(controllers, (declared, name) => controllerOf(`${module}/${name}`, declared, run)),
      views: mapValues(views, toLiquid),
    })),
    layouts: mapValues(layouts, toLiquid),
    helpers: Object.fromEntries(helpers.map((helper) => helperOf(helper, run))),
    plugins: plugins.map((plugin) => pluginOf(plugin, run)),
    config: {
      resources: {
        log: { level: 'silent' },
        router: { removeDefaultRoutes: options.noRoutes },
        dispatcher: { defaultModule, defaultController, defaultAction, useDefaultControllerAlways },
        errorHandler: { ...options.errorHandler, noErrorHandler, throwExceptions, defaultPage: false },
        actionStack: { clearRequestParams },
        putHandler: { enabled: options.putHandler ?? false },
        viewRenderer: { enabled: !options.noViewRenderer },
        layout: layouts ? { layout: 'layout' } : {},
      },
    },
  };
}

function headersSetBySteps(testCase) {
  const names = new Set(['location']);
  JSON.stringify(testCase, (_, value) => {
    if (value?.do === 'header') names.add(value.name.toLowerCase());
    return value;
  });
  return [...names];
}

/** The response as the `send` event sees it, in the shape of a case's `expect`. */
function observe({ response, escaped }, testCase, run) {
  const nameOf = (error) => {
    if (run.thrown.has(error)) return error.message;
    return /^NO_(ROUTE|CONTROLLER|ACTION)$/.test(error.code) ? `EXCEPTION_${error.code}` : 'EXCEPTION_OTHER';
  };
  if (escaped) return { outcome: 'threw', thrown: nameOf(escaped) };

  const seen = { outcome: run.redirected ? 'redirect' : 'response', status: response.status, body: response.body };
  const headers = headersSetBySteps(testCase).filter((name) => response.getHeader(name) !== undefined);
  if (headers.length > 0)
    seen.headers = Object.fromEntries(headers.map((name) => [name, [response.getHeader(name)].flat()]));
  if (!run.redirected && response.exceptions.length > 0) seen.exceptions = response.exceptions.map(nameOf);
  return seen;
}

/** `seen` compares with a case's `expect`. `sent` and `escaped` tell what became of it. */
export async function runLifecycle(testCase) {
  const run = { trace: [], thrown: new Set(), hideNames: testCase.hideNames };
  let app;
  try {
    app = await createApp(appOptionsOf(testCase, run));
  } catch (error) {
    if (error.code !== 'PLUGIN_INDEX_TAKEN') throw error;
    return { seen: { outcome: 'refused', trace: run.trace } };
  }

  const result = {};
  app.on('send', (exchange) => {
    result.seen = {
      ...observe(exchange, testCase, run),
      trace: run.trace,
      ...('error' in run && { error: run.error }),
    };
    result.escaped = exchange.escaped;
  });
  const headers = testCase.request.body ? { 'content-type': 'application/x-www-form-urlencoded' } : {};
  result.sent = await app.inject({ ...testCase.request, headers });
  await app.close();
  return result;
}

export async function checkLifecycle(testCase) {
  assert.deepEqual((await runLifecycle(testCase)).seen, testCase.expect);
}
