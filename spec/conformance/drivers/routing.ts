import assert from 'node:assert/strict';
import { createKernel } from 'forecourt/kernel';
import { dispatcher } from 'forecourt/plugins/dispatcher';
import { input } from 'forecourt/plugins/input';
import { locale } from 'forecourt/plugins/locale';
import { log } from 'forecourt/plugins/log';
import { router } from 'forecourt/plugins/router';

const errorNames = {
  ROUTE_PARAM_MISSING: 'missing-param',
  ROUTE_NOT_FOUND: 'unknown-route',
  ROUTE_NOT_REVERSIBLE: 'no-reverse',
  ROUTE_CHAIN_EMPTY: 'empty-chain',
  ROUTE_NO_TRANSLATOR: 'no-translator',
};

function pluginsFor(testCase, tables) {
  const { baseUrl, removeDefaultRoutes, chainNameSeparator, globalParams, useRequestParametersAsGlobal } = testCase;
  const routes = (testCase.routes ?? tables[testCase.table]).map(([name, config]) => ({ ...config, name }));
  return [
    router({ routes, baseUrl, removeDefaultRoutes, chainNameSeparator, globalParams, useRequestParametersAsGlobal }),
    dispatcher(),
    input(),
    locale({ messages: testCase.translations, default: testCase.locale, param: false }),
  ];
}

/** Sends the case's request, and gives what `look` returns during `event`, or else the first error. */
async function during(app, event, { host, scheme, method, url, headers, body }, look) {
  let outcome;
  app.koa.proxy = true;
  app.on('error', () => {});
  app.on(event, (exchange) => {
    const [error] = exchange.response.exceptions.filter(({ code }) => code !== 'NO_ROUTE');
    outcome = error ? Promise.reject(error) : (async () => look(exchange))();
    outcome.catch(() => {});
    exchange.response.end();
  });
  const type = body === undefined ? {} : { 'content-type': 'application/x-www-form-urlencoded' };
  await app.inject({ method, url, body, headers: { ...headers, ...type, host, 'x-forwarded-proto': scheme } });
  return outcome;
}

function matched({ route }) {
  if (!route) return { noRoute: true };
  const { module = null, controller = null, action = null } = route.params;
  return { route: route.name, module, controller, action, params: route.params };
}

/** What Forecourt makes of a case, in the shape of its `expect`. */
export async function runRouting(testCase, tables) {
  let app;
  try {
    app = await createKernel({ plugins: [...pluginsFor(testCase, tables), log({ level: 'silent' })] });
    for (const module of testCase.modules) app.services.dispatcher.addModule(module);
    if (testCase.match) return await during(app, 'routeShutdown', testCase.match, matched);

    const { current, name, params, reset, encode, ...where } = testCase.assemble;
    const event = current === undefined || current === null ? 'routeStartup' : 'routeShutdown';
    return await during(app, event, { ...where, url: current ?? '/' }, ({ url }) => ({
      url: url(name, params, { reset, encode }),
    }));
  } catch (error) {
    if (!error.code) throw error;
    return { error: errorNames[error.code] ?? error.code };
  } finally {
    await app?.close();
  }
}

export async function checkRouting(testCase, { tables }) {
  const [seen, expected] = JSON.parse(JSON.stringify([await runRouting(testCase, tables), testCase.expect]));
  for (const key of testCase.optionalParams ?? []) if (!(key in (seen.params ?? {}))) delete expected.params[key];
  assert.deepEqual(seen, expected);
}
