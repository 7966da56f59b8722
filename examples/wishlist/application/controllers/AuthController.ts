import { Controller, methods } from 'forecourt';

export default class AuthController extends Controller {
  async loginAction() {
    if (this.request.method !== 'POST') return;

    const { auth } = this.exchange;
    const { name, password } = this.#form();
    const remember = this.getParam('remember') === '1';
    if (await auth.login({ identity: name, credential: password }, { remember }))
      this.redirect(auth.returnPath(), { status: 303 });
    this.response.status = 422;
    return { name, error: 'The name or the password is wrong.' };
  }

  async signUpAction() {
    if (this.request.method !== 'POST') return;

    const { name, password } = this.#form();
    const refuse = (error: string) => {
      this.response.status = 422;
      return { name, error };
    };
    if (!/^[a-z\d]{2,30}$/.test(name)) return refuse('A name has 2 to 30 letters (a to z) or digits.');
    if (password.length < 10 || password.length > 200) return refuse('A password has 10 to 200 characters.');
    const { users, dispatcher } = this.exchange.services;
    // A name is also an address, and the site's own come first.
    const isOurs = dispatcher.hasModule(name) || dispatcher.hasController({ module: '', controller: name });
    const user = isOurs ? undefined : await users.add(name, password);
    if (!user) return refuse('That name is taken.');
    await this.exchange.auth.loginAs(user);
    this.helpers.redirector.gotoRoute('list', { owner: name }, { status: 303 });
  }

  @methods('POST')
  async logoutAction(): Promise<void> {
    await this.exchange.auth.logout();
    this.redirect('/', { status: 303 });
  }

  #form() {
    return { name: this.getParam('name', '').trim().toLowerCase(), password: this.getParam('password', '') };
  }
}
