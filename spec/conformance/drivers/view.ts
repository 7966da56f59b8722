import assert from 'node:assert/strict';
import { createApp, Markup } from 'forecourt';
import { Acl } from 'forecourt/plugins/acl';
import { parsed } from '../../support/html.js';
import { change } from './acl.js';

/** Where ZF1 printed text as it was, Forecourt wants it marked as markup. */
const marked = (value) =>
  Array.isArray(value) ? value.map(marked) : typeof value === 'string' ? new Markup(value) : value;
const markedIf = (unescaped, value) => (unescaped ? marked(value) : value);
const defined = (object) => Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));

const script = ({ src, code, type, attrs }) => defined({ src, code, type, ...attrs });
const items = {
  headTitle: ({ value }) => value,
  placeholder: ({ value }) => marked(value),
  headMeta: ({ kind, key, content, attrs }) => ({ [kind]: key, content, ...attrs }),
  headScript: script,
  inlineScript: script,
  headStyle: ({ css, attrs }) => ({ css, ...attrs }),
  headLink({ stylesheet, alternate, media, type, title, attrs }) {
    const rel = stylesheet === undefined ? alternate && 'alternate' : 'stylesheet';
    return defined({ rel, href: stylesheet ?? alternate, media, type, title, ...attrs });
  },
};

function collect(helpers, call) {
  const { helper, op, value } = call;
  const collector = helper === 'placeholder' ? helpers.placeholder.get(call.name) : helpers[helper];
  if (op === 'render') return collector.render();
  if (op === 'offset') collector.setAt(call.index, items[helper](call));
  else if (['append', 'prepend', 'set'].includes(op)) collector[op](items[helper](call));
  else if (op === 'add' || op === 'charset') collector(value);
  else if (op === 'clear') collector.clear();
  else if (op === 'defaultOrder') collector.defaultPlacement = value.toLowerCase();
  else if (op !== 'allowAnyAttribute') collector[op] = markedIf(helper === 'placeholder', value);
  return '';
}

function perform(helpers, call) {
  if (call.op) return collect(helpers, call);
  const { helper, name, value, escape = true, settings = {}, ...named } = call;
  if (helper === 'doctype') return helpers.doctype();
  if (helper === 'baseUrl') return helpers.baseUrl(call.path);
  if (helper === 'serverUrl') return helpers.serverUrl(call.path, { current: call.current });
  if (helper === 'htmlList')
    return helpers.htmlList(markedIf(!escape, call.items), { ordered: call.ordered, attrs: call.attrs });
  if (helper === 'formErrors') return helpers.formErrors(markedIf(!escape, call.errors), { attrs: call.attrs });
  if (helper === 'menu') return helpers.menu(undefined, settings);
  if (helper === 'breadcrumbs')
    return helpers.breadcrumbs(undefined, { ...settings, separator: marked(settings.separator) });
  const options = named.options?.map((option) => ({ ...option, label: markedIf(!escape, option.label) }));
  const given = helper === 'formLabel' ? markedIf(!escape, value) : value;
  return helpers[helper](name, given, defined({ ...named, options, separator: marked(named.separator) }));
}

function navigationOf({ pages, role, acl: steps } = {}) {
  if (!steps) return { pages };
  const acl = new Acl();
  for (const step of steps) change(acl, step);
  return { pages, isAllowed: ({ resource, privilege }) => acl.isAllowed(role, resource, privilege) };
}

/** All that a case's calls return, on the view of one request. */
export async function runView({
  calls,
  doctype,
  navigation,
  request: { url = 'http://site.test/', baseUrl, modules = [] } = {},
}) {
  const app = await createApp({
    modules: Object.fromEntries(modules.map((name) => [name, {}])),
    config: { resources: { view: { doctype }, router: { baseUrl }, navigation: navigationOf(navigation) } },
  });
  let outcome;
  app.on('routeShutdown', async ({ view, response }) => {
    outcome = (async () => {
      let output = '';
      for (const call of calls) output += String(await perform(view.helpers, call));
      return output;
    })();
    await outcome.catch(() => {});
    response.end();
  });
  const [, scheme, host, path] = /^(\w+):\/\/([^/]*)(.*)$/.exec(url);
  app.koa.proxy = true;
  await app.inject({ url: path || '/', headers: { host, 'x-forwarded-proto': scheme } });
  await app.close();
  return outcome;
}

export async function checkView(testCase) {
  const { output, exact, ignore } = testCase;
  const seen = await runView(testCase);
  if (exact) assert.equal(seen, output);
  else assert.deepEqual(parsed(seen, ignore), parsed(output, ignore));
}
