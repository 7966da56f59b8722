// Serves one contender on a free loopback port, and prints the port.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { escape, etaTemplates, greetings, pageByHand, truncate, wishes } from './site.js';

const address = { port: 0, host: '127.0.0.1' };
const html = 'text/html; charset=utf-8';
const inApplication = (path) => fileURLToPath(new URL(`./application/${path}`, import.meta.url));

async function liquidPage() {
  const { Liquid } = await import('liquidjs');
  const root = ['views/scripts', 'layouts/scripts'].map(inApplication);
  const liquid = new Liquid({ root, extname: '.liquid', cache: true, outputEscape: 'escape' });
  return async (data) =>
    liquid.renderFile('layout', { ...data, content: await liquid.renderFile('wishes/list', data) });
}

async function etaPage() {
  const { Eta } = await import('eta');
  const eta = new Eta({ cache: true, autoTrim: false, escapeFunction: escape });
  for (const [name, text] of Object.entries(etaTemplates)) eta.loadTemplate(name, text);
  return (data) => eta.render('@list', { ...data, truncate });
}

async function koa(middleware) {
  const { default: Koa } = await import('koa');
  const server = new Koa().use(middleware).listen(address);
  await once(server, 'listening');
  return server;
}

async function fastify(render) {
  const app = (await import('fastify')).default();
  app.get('/api/hello', () => greetings.hello());
  app.get('/wishes/list', ({ query }, reply) => (reply.type(html), render(wishes.page(query.page))));
  await app.listen(address);
  return app.server;
}

async function boot(more = () => ({})) {
  const entry = await import('forecourt');
  const services = { greetings: entry.asValue(greetings), wishes: entry.asValue(wishes) };
  return entry.createApp({ root: inApplication(''), env: 'production', services, ...more(entry) });
}

const forecourt = async (more) => (await boot(more)).listen(address);
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

const contenders = {
  'Bare Koa': () =>
    koa((ctx) => {
      ctx.body = ctx.path === '/api/hello' ? greetings.hello() : pageByHand(wishes.page(ctx.query.page));
    }),
  Forecourt: forecourt,
  async 'Koa + @koa/router + liquidjs'() {
    const [render, router] = [await liquidPage(), new (await import('@koa/router')).default()];
    router.get('/api/hello', (ctx) => void (ctx.body = greetings.hello()));
    router.get('/wishes/list', async (ctx) => void (ctx.body = await render(wishes.page(ctx.query.page))));
    return koa(router.routes());
  },
  'Fastify + liquidjs': async () => fastify(await liquidPage()),
  'Fastify + Eta': async () => fastify(await etaPage()),
  async 'NestJS on Fastify + liquidjs'() {
    const { Controller, Get, Header, Module, Query } = await import('@nestjs/common');
    const [{ NestFactory }, { FastifyAdapter }] = [
      await import('@nestjs/core'),
      await import('@nestjs/platform-fastify'),
    ];
    const render = await liquidPage();
    class Pages {
      hello() {
        return greetings.hello();
      }
      list(page) {
        return render(wishes.page(page));
      }
    }
    class Site {}
    // JavaScript has no decorators, so they are called as TypeScript would call them.
    Reflect.decorate(
      [Get('api/hello')],
      Pages.prototype,
      'hello',
      Object.getOwnPropertyDescriptor(Pages.prototype, 'hello'),
    );
    Query('page')(Pages.prototype, 'list', 0);
    Reflect.decorate(
      [Get('wishes/list'), Header('Content-Type', html)],
      Pages.prototype,
      'list',
      Object.getOwnPropertyDescriptor(Pages.prototype, 'list'),
    );
    Controller()(Pages);
    Module({ controllers: [Pages] })(Site);
    return (await NestFactory.create(Site, new FastifyAdapter(), { logger: false })).listen(address.port, address.host);
  },

  async 'Forecourt inside Koa'() {
    return koa((await boot()).middleware());
  },
  'Compilation off': () => forecourt(() => ({ config: { resources: { view: { compile: false } } } })),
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
};

console.log((await contenders[process.argv[2]]()).address().port);
