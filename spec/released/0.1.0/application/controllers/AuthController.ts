import { Controller, methods } from 'forecourt';

export default class AuthController extends Controller {
  async loginAction() {
    if (this.request.method !== 'POST') return;
    const { auth, session } = this.exchange;
    const [identity, credential] = this.helpers.form('name', 'password');
    if (!(await auth.login({ identity, credential }))) return { failed: true };
    await session.namespace('locker').set('contents', { oars: 2, flags: ['⚓', null] });
    await this.helpers.flashMessenger(`Welcome, ${identity}.`);
    this.redirect(auth.returnPath(), { status: 303 });
  }

  async lockerAction() {
    const { auth, session } = this.exchange;
    this.json({ identity: await auth.identity(), contents: await session.namespace('locker').get('contents') });
  }

  @methods('POST')
  async logoutAction() {
    await this.exchange.auth.logout();
    this.redirect('/', { status: 303 });
  }
}
