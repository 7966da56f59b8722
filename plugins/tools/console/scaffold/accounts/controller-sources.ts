/** A controller's parts. `annotations` has those of the class under `controller`, and the rest by action. */
interface ControllerParts {
  readonly name: string;
  readonly services: readonly string[];
  readonly annotations: Readonly<Record<string, string>>;
  readonly members: string;
}

/** Returns a class with decorators, or in JavaScript with static annotations. */
function classSource({ name, services, annotations, members }: ControllerParts, isTyped: boolean): string {
  const fields = services.map((it) => (isTyped ? `  readonly #${it}: Services['${it}'];\n` : `  #${it};\n`));
  const constructor = `${fields.join('')}
  constructor({ ${services.join(', ')} }${isTyped ? ': Services' : ''}) {
    super();
${services.map((it) => `    this.#${it} = ${it};\n`).join('')}  }

`;
  const start = `export default class ${name}Controller extends Controller {\n`;
  const body = `${services.length > 0 ? constructor : ''}${members}}\n`;
  if (!isTyped) {
    const entries = Object.entries(annotations).map(([key, annotation]) => `    ${key}: [${annotation}],\n`);
    return `${start}  static annotations = {\n${entries.join('')}  };\n\n${body}`;
  }
  const decorated = body.replace(/^ {2}async (\w+Action)/gm, (line, key: string) => `  @${annotations[key]}\n${line}`);
  return `@${annotations.controller}\n${start}${decorated}`;
}

const showsForm = "methods('GET', 'POST')";

/** Returns the controller of the pages for guests. */
export function authControllerSource(isTyped: boolean): string {
  const typed = (annotation: string): string => (isTyped ? annotation : '');
  const annotations = {
    controller: 'allowGuests()',
    loginAction: showsForm,
    logoutAction: showsForm,
    signUpAction: showsForm,
    forgotAction: showsForm,
    confirmAction: showsForm,
    resetAction: showsForm,
  };
  const members = `  async loginAction() {
    const form = await this.helpers.form(loginForm);
    const query = this.#query();
    if (!form.valid) return { form, query };

    const { auth } = this.exchange;
    const { email, password, remember } = form.data;
    const identity = await auth.login({ identity: email, credential: password }, { remember });
    if (identity) return this.redirect(auth.returnPath('/account'), { status: 303 });
    form.addError('_form', 'The address or the password is wrong.');
    return { form, query };
  }

  async logoutAction() {
    if (this.request.method !== 'POST') return;
    await this.exchange.auth.logout();
    return this.#toLogin('You are logged out.');
  }

  async signUpAction() {
    return this.#askForAddress();
  }

  async forgotAction() {
    return this.#askForAddress();
  }

  /** Creates the account. Only the reader of the mail chooses a password, so nobody can claim another's address. */
  async confirmAction() {
    const token = this.getParam('token', '');
    const email = (await this.#tokens.find('confirm', token))?.data;
    if (!email || (await this.#findUser(email))) return this.#expired();
    const form = await this.helpers.form(newPasswordForm);
    if (!form.valid) return { form, email };

    const password = await hashPassword(form.data.password);
    if (!(await this.#tokens.use('confirm', token))) return this.#expired();
    try {
      await this.#db.insertInto('users').values({ email, password }).execute();
    } catch (error) {
      // Another link for this address may have been used at the same moment.
      if (await this.#findUser(email)) return this.#expired();
      throw error;
    }
    return this.#toLogin('Your account is ready. You can log in now.');
  }

  async resetAction() {
    const token = this.getParam('token', '');
    if (!(await this.#tokens.find('reset', token))) return this.#expired();
    const form = await this.helpers.form(newPasswordForm);
    if (!form.valid) return { form };

    const userId = (await this.#tokens.use('reset', token))?.userId;
    if (!userId || !(await this.exchange.auth.setPassword(userId, form.data.password))) return this.#expired();
    return this.#toLogin('Your password was changed. You can log in now.');
  }

  /** Every address gets one token and one mail, so neither the page nor its timing tells who has an account. */
  async #askForAddress() {
    const form = await this.helpers.form(addressForm);
    if (!form.valid) return { form, query: this.#query() };

    const { email } = form.data;
    await this.#tokens.throttle(this.exchange, email);
    const user = await this.#findUser(email);
    if (user) {
      const query = this.#query(await this.#tokens.issue('reset', { userId: user.id, ttl: 3600 }));
      this.#mail.sendLater({ to: email, subject: 'Choose a new password', template: 'mail/reset', data: { query } });
    } else {
      const query = this.#query(await this.#tokens.issue('confirm', { data: email, ttl: 3600 }));
      this.#mail.sendLater({ to: email, subject: 'Confirm your address', template: 'mail/confirm', data: { query } });
    }
    this.view.assign({ email });
    await this.render({ action: 'sent' });
  }

  /** The query of a link to the next step. It carries the page that the visitor wanted, until the login leads there. */
  #query(token = '') {
    const params = Object.entries({ return: this.exchange.auth.returnPath(''), token }).filter(([, value]) => value);
    return params.length > 0 ? \`?\${new URLSearchParams(params)}\` : '';
  }

  #findUser(email${typed(': string')}) {
    return this.#db.selectFrom('users').select('id').where('email', '=', email).executeTakeFirst();
  }

  async #expired() {
    this.response.status = 410;
    await this.render({ action: 'expired' });
  }

  async #toLogin(message${typed(': string')}) {
    await this.helpers.flashMessenger(message);
    this.redirect(\`/auth/login\${this.#query()}\`, { status: 303 });
  }
`;
  return `import { allowGuests, Controller, methods${typed(', type Services')} } from 'forecourt';
import { hashPassword } from 'forecourt/plugins/authTable';
import { addressForm, loginForm, newPasswordForm } from '../forms/account.js';

${classSource({ name: 'Auth', services: ['db', 'mail', 'tokens'], annotations, members }, isTyped)}`;
}

/** Returns the controller of the pages for a user who has logged in. */
export function accountControllerSource(isTyped: boolean): string {
  const annotations = { controller: 'authorize()', indexAction: "methods('GET')", passwordAction: showsForm };
  const members = `  async indexAction() {
    return { user: await this.exchange.auth.requireIdentity() };
  }

  async passwordAction() {
    const form = await this.helpers.form(changePasswordForm);
    if (!form.valid) return { form };

    const { auth } = this.exchange;
    const { email } = await auth.requireIdentity();
    const user = await auth.verify({ identity: email, credential: form.data.currentPassword });
    if (!user) {
      form.addError('currentPassword', 'That is not your current password.');
      return { form };
    }
    await auth.setPassword(user.id, form.data.password);
    await this.helpers.flashMessenger('Your password was changed, and you are logged out everywhere else.');
    this.redirect('/account', { status: 303 });
  }
`;
  return `import { authorize, Controller, methods } from 'forecourt';
import { changePasswordForm } from '../forms/account.js';

${classSource({ name: 'Account', services: [], annotations, members }, isTyped)}`;
}
