import { Controller, methods } from 'forecourt';
import { signUpForm } from '../models/forms.js';
import type { FormState } from '../views/helpers/Field.js';

export default class AuthController extends Controller {
  async loginAction() {
    if (this.request.method !== 'POST') return;

    const { auth } = this.exchange;
    const name = this.getParam('name', '').trim().toLowerCase();
    const remember = this.getParam('remember') === '1';
    if (!(await auth.login({ identity: name, credential: this.getParam('password', '') }, { remember })))
      return this.#refuse({ values: { name, remember }, errors: { password: ['The name or the password is wrong.'] } });
    await this.helpers.flashMessenger(`Welcome back, ${name}.`);
    this.redirect(auth.returnPath(), { status: 303 });
  }

  async signUpAction() {
    if (this.request.method !== 'POST') return;

    const form = await this.helpers.validate(signUpForm);
    if (!form.valid) return this.#refuse(form);
    const { name, password } = form.data;
    const { users, dispatcher } = this.exchange.services;
    // A name is also an address, and the site's own come first.
    const isOurs = dispatcher.hasModule(name) || dispatcher.hasController({ module: '', controller: name });
    const user = isOurs ? undefined : await users.add(name, password);
    if (!user) return this.#refuse({ values: { name }, errors: { name: ['That name is taken.'] } });
    await this.exchange.auth.loginAs(user);
    await this.helpers.flashMessenger(`Welcome, ${name}. This is your list.`);
    this.helpers.redirector.gotoRoute('list', { owner: name }, { status: 303 });
  }

  @methods('POST')
  async logoutAction(): Promise<void> {
    await this.exchange.auth.logout();
    await this.helpers.flashMessenger('You are logged out.');
    this.redirect('/', { status: 303 });
  }

  #refuse(form: FormState) {
    this.response.status = 422;
    return { form };
  }
}
