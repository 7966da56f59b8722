// Serves a site from one contender on a free loopback port, and prints the port. Arguments: `simple` or `real`, and a name.
import { once } from 'node:events';
import { escape, etaTemplates, otherRoutes, truncate, wishes } from './site.js';

const address = { port: 0, host: '127.0.0.1' };
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

async function koa(middleware) {
  const { default: Koa } = await import('koa');
  const server = new Koa().use(middleware).listen(address);
  await once(server, 'listening');
  return server;
}

async function fastify(addSite) {
  const app = (await import('fastify')).default();
  for (const route of otherRoutes) app.get(`/${route}`, () => route);
  await addSite(app);
  await app.listen(address);
  return app.server;
}

async function addSimpleSite(app) {
  const { Eta } = await import('eta');
  const eta = new Eta({ cache: true, autoTrim: false, escapeFunction: escape });
  for (const [name, text] of Object.entries(etaTemplates)) eta.loadTemplate(name, text);
  app.get('/api/wishes/:id', ({ params }) => wishes.find(params.id));
  app.get('/wishes/list', ({ query }, reply) => {
    reply.type('text/html; charset=utf-8');
    return eta.render('@list', Object.assign(wishes.page(query.page), { truncate }));
  });
}

async function realFastify(store) {
  const site = await import('./real-site/fastify.js');
  return fastify((app) => site.addRealSite(app, site[store]));
}

/** Boots the standard stack. The other routes are added last, so they would be tried first. */
async function boot(folder, { routes, view = {}, ...options } = {}) {
  const { createApp } = await import('forecourt');
  const others = otherRoutes.map((route, at) => [`other${at}`, { route, defaults: { controller: 'wishes' } }]);
  const config = { resources: { view, router: { routes: { ...routes, ...Object.fromEntries(others) } } } };
  return createApp({ root: new URL(folder, import.meta.url), env: 'production', config, ...options });
}

async function bootSimple(more = () => ({})) {
  const entry = await import('forecourt');
  const wish = { route: 'api/wishes/:id', defaults: { module: 'api', controller: 'wishes', action: 'show' } };
  return boot('./application', { routes: { wish }, services: { wishes: entry.asValue(wishes) }, ...more(entry) });
}

const forecourt = async (more) => (await bootSimple(more)).listen(address);

const sites = {
  simple: {
    'Bare Koa': () =>
      koa((ctx) => {
        const id = /^\/api\/wishes\/([^/]+)$/.exec(ctx.path)?.[1];
        if (id) ctx.body = wishes.find(id);
      }),
    'Fastify + Eta': () => fastify(addSimpleSite),
    Forecourt: forecourt,
    'Forecourt, contextual': () => forecourt(() => ({ view: { escaping: 'contextual' } })),
    'Forecourt inside Koa': async () => koa((await bootSimple()).middleware()),
    '1,000 controllers': () =>
      forecourt(({ Controller }) => ({
        controllers: Object.fromEntries(
          times(1000, (at) => [
            `other${at}`,
            class extends Controller {
              indexAction() {}
            },
          ]),
        ),
      })),
    '50 idle plugins': () =>
      forecourt(({ definePlugin }) => ({
        plugins: times(50, (at) =>
          definePlugin({ name: `idle${at}`, exchange: { [`idle${at}`]: () => at }, hooks: () => ({ boot() {} }) })(),
        ),
      })),
  },
  real: {
    'Fastify + Eta': () => realFastify('preparedStore'),
    'Fastify + Eta + kysely': () => realFastify('kyselyStore'),
    Forecourt: async () => (await boot('./real-site/application')).listen(address),
  },
};

const [site, name] = process.argv.slice(2);
process.on('message', () => process.send(process.cpuUsage()));
console.log((await sites[site][name]()).address().port);
