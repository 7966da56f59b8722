import { Controller, methods } from 'forecourt';
import { loginForm, signUpForm } from '../models/forms.js';

export default class AuthController extends Controller {
  async loginAction() {
    const form = await this.helpers.form(loginForm);
    if (!form.valid) return { form };
    const { auth } = this.exchange;
    const { name, password, remember } = form.data;
    if (!(await auth.login({ identity: name, credential: password }, { remember }))) {
      form.addError('password', 'The name or the password is wrong.');
      return { form };
    }
    await this.helpers.flashMessenger(this.exchange.locale.translate('Welcome back, %s.').replace('%s', name));
    this.redirect(auth.returnPath(), { status: 303 });
  }

  async signUpAction() {
    const form = await this.helpers.form(signUpForm);
    if (!form.valid) return { form };
    const { name, password, email } = form.data;
    const { users, dispatcher } = this.exchange.services;
    // A name is also an address, and the site's own come first.
    const isOurs = dispatcher.hasModule(name) || dispatcher.hasController({ module: '', controller: name });
    const user = isOurs ? undefined : await users.add(name, password, email);
    if (!user) {
      form.addError('name', 'That name is taken.');
      return { form };
    }
    await this.exchange.auth.loginAs(user);
    await this.helpers.flashMessenger(
      this.exchange.locale.translate('Welcome, %s. This is your list.').replace('%s', name),
    );
    this.helpers.redirector.gotoRoute('list', { owner: name }, { status: 303 });
  }

  @methods('POST')
  async logoutAction(): Promise<void> {
    await this.exchange.auth.logout();
    await this.helpers.flashMessenger('You are logged out.');
    this.redirect('/', { status: 303 });
  }
}
