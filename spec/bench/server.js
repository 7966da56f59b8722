// Serves one contender on a free loopback port, and prints the port.
import { once } from 'node:events';

const greetings = { hello: () => ({ hello: 'world' }) };
const address = { port: 0, host: '127.0.0.1' };

const contenders = {
  async koa() {
    const { default: Koa } = await import('koa');
    const koa = new Koa().use((ctx) => {
      ctx.body = greetings.hello();
    });
    const server = koa.listen(address);
    await once(server, 'listening');
    return server;
  },

  async forecourt() {
    const { asValue, createApp } = await import('forecourt');
    const root = new URL('./application', import.meta.url);
    const app = await createApp({ root, env: 'production', services: { greetings: asValue(greetings) } });
    return app.listen(address);
  },
};

console.log((await contenders[process.argv[2]]()).address().port);
