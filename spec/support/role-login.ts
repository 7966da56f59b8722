import { controller } from './app.js';

/** A login controller that takes the role from the query. */
export const auth = controller({
  async loginAction() {
    const role = this.getParam('role');
    if (this.getParam('then')) return this.forward({ controller: 'wishes', action: 'show' });
    if (role) await this.exchange.auth.loginAs({ role });
    this.response.body = 'login';
  },
});

/** Logs in through that controller, and returns the headers for later requests. */
export const logIn = async (app, role) => ({
  cookie: (await app.get(`/auth/login?role=${role}`)).headers['set-cookie'][0].split(';')[0],
});
