import { Controller } from 'forecourt';

export default class AuthController extends Controller {
  async loginAction() {
    if (this.request.method !== 'POST') return;
    const { auth, session } = this.exchange;
    await auth.login({ identity: this.getParam('name'), credential: this.getParam('password') });
    await session.set('currency', 'EUR');
    this.redirect('/wishes', { status: 303 });
  }
}
