import { createKernel } from 'forecourt/kernel';
import { dispatcher } from 'forecourt/plugins/dispatcher';
import { log } from 'forecourt/plugins/log';
import { router } from 'forecourt/plugins/router';

/** Runs `use` inside one request, where `match(path)` routes any number of paths without HTTP in between. */
export async function withRouter(options, use) {
  const app = await createKernel({
    plugins: [router({ removeDefaultRoutes: true, ...options }), dispatcher(), log({ level: 'error' })],
  });
  app.services.dispatcher.addModule('admin');
  let outcome;
  app.on('routeStartup', async (exchange) => {
    const match = (path) => {
      exchange.request.path = path;
      return app.services.router.match(exchange);
    };
    outcome = (async () => use({ match, url: exchange.url, router: app.services.router }))();
    await outcome.catch(() => {});
    exchange.response.end();
  });
  await app.inject({ url: '/', headers: { host: 'www.site.test' } });
  await app.close();
  return outcome;
}
