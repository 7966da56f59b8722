import { asValue } from 'forecourt';
import { boot, controller } from './app.js';
import { visitorOf } from './visitor.js';

const users = {
  ada: { name: 'ada', role: 'admin' },
  bo: { name: 'bo' },
  cy: { name: 'cy', role: ['editor', 'unknown'] },
};

const authAdapter = {
  authenticate: async ({ identity, credential }) => (credential === 'right' ? users[identity] : undefined),
};

const auth = controller({
  async loginAction() {
    const credentials = { identity: this.getParam('name'), credential: this.getParam('password') };
    if (await this.exchange.auth.login(credentials)) this.redirect(this.exchange.auth.returnPath('/home'));
    this.response.body = 'login form';
  },
  async logoutAction() {
    await this.exchange.auth.logout();
    this.response.body = 'bye';
  },
});

/** An app with a login action for `ada` (admin), `bo` (no role) and `cy` (editor). `as(name)` gives a visitor who has logged in. */
export async function bootWithLogin(t, { controllers, resources, services, ...options } = {}) {
  const app = await boot(t, {
    ...options,
    controllers: { auth, ...controllers },
    resources: { session: { store: 'memory' }, ...resources },
    services: { authAdapter: asValue(authAdapter), ...services },
  });
  const as = async (name?) => {
    const visitor = visitorOf(app);
    if (name) await visitor.post('/auth/login', { name, password: 'right' });
    return visitor;
  };
  /** For each URL, the statuses that a guest, bo, cy and ada get. */
  const statuses = async (...urls) => {
    const visitors = await Promise.all([undefined, 'bo', 'cy', 'ada'].map(as));
    const row = async (url) => [
      url,
      (await Promise.all(visitors.map((it) => it.get(url)))).map(({ status }) => status).join(' '),
    ];
    return Object.fromEntries(await Promise.all(urls.map(row)));
  };
  return Object.assign(app, { as, statuses });
}
