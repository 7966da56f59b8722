import { join } from 'node:path';
import { readConfig } from 'forecourt/plugins/config';
import audit from 'forecourt-audit';
import { tempFolder } from '../app.js';
import { blocksOf } from './pages.js';
import { builtIn, fieldsOf, placing, unknownKeys } from './schemas.js';

const plugins = new Map([...builtIn, ['audit', audit()]]);

/** ZF1's keys, which the bootstrap translates. */
const fromZf1 = {
  frontController:
    `controllerDirectory moduleDirectory moduleControllerDirectoryName defaultModule defaultControllerName
    defaultAction baseUrl throwExceptions params plugins actionHelperPaths waive replace`.split(/\s+/),
  modules: [],
  layout: ['layoutPath'],
  locale: ['force'],
  view: ['helperPath', 'scriptPath', 'encoding'],
};

/** A database of `multidb` has the options of `db`, with the connection parameters among them. */
function unknownInDatabase(database, at) {
  const fields = fieldsOf(plugins.get('db').options);
  const known = { ...fields, ...fieldsOf(fields.params) };
  return Object.keys(database).flatMap((key) => (known[key] ? [] : `${at}.${key}`));
}

/** Lists the keys of a named cache that `cachemanager` does not read. */
function unknownInCache(node, at) {
  if (typeof node === 'object') return Object.keys(node).flatMap((key) => unknownInCache(node[key], `${at}.${key}`));
  return /\.(frontend\.options\.(lifetime|caching)|backend\.name)$/.test(at) ? [] : [at];
}

function unknownIn(page, name, resource) {
  const isTranslated = (key, value) => fromZf1[name]?.includes(key) || (name === 'log' && value.writerName);
  const options = Object.entries(typeof resource === 'object' ? resource : {}).filter(
    ([key, value]) => !placing.includes(key) && !isTranslated(key, value) && !(key === '0' && value === ''),
  );
  const schema = plugins.get(name)?.options;
  if (name === 'multidb') return options.flatMap(([key, value]) => unknownInDatabase(value, `${name}.${key}`));
  if (name === 'cachemanager') return options.flatMap(([key, value]) => unknownInCache(value, `${name}.${key}`));
  if (fieldsOf(schema)) return unknownKeys(schema, Object.fromEntries(options), name);
  // A plugin that the page itself writes has the options that its code names.
  const source = page.blocks.findLast(({ code }) => code.includes('definePlugin(') && code.includes(`name: '${name}'`));
  if (!source && !plugins.has(name) && !fromZf1[name]) return [name];
  return options.filter(([key]) => !source?.code.includes(`${key}: `)).map(([key]) => `${name}.${key}`);
}

export async function* iniFaults(t, pages) {
  const blocks = pages.flatMap((page) => blocksOf(page, 'ini').map((block) => ({ page, ...block })));
  const folder = tempFolder(t, Object.fromEntries(blocks.map(({ code }, at) => [`${at}.ini`, code])));
  const constants = { APPLICATION_PATH: '/application', APPLICATION_ENV: 'production' };
  for (const [at, { page, where }] of blocks.entries()) {
    try {
      // An excerpt may show a section without its parent.
      const config = await readConfig(join(folder, `${at}.ini`), { constants, env: {}, skipExtends: true });
      const resources = [config, ...Object.values(config)].flatMap((it) => Object.entries(it.resources ?? {}));
      for (const key of resources.flatMap(([name, resource]) => unknownIn(page, name, resource)))
        yield `${where}: there is no resources.${key}`;
    } catch (error) {
      yield `${where}: ${error.message}`;
    }
  }
}
