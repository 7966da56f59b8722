import { Controller, methods } from 'forecourt';
import { forgotForm, resetForm } from '../models/forms.js';

export default class PasswordController extends Controller {
  @methods('GET', 'POST')
  async forgotAction() {
    const form = await this.helpers.form(forgotForm);
    if (!form.valid) return { form };
    const { users, tokens, mail } = this.exchange.services;
    await tokens.throttle(this.exchange, form.data.name);
    // Names are public here, so there is no need to hide which of them exist.
    const user = await users.withAddress(form.data.name);
    if (user) {
      const token = await tokens.issue('reset', { userId: user.id });
      const { locale } = this.exchange;
      const subject = locale.translate('Choose a new password');
      mail.sendLater({ to: user.email, subject, template: 'mail/reset', data: { token }, locale: locale.name });
    }
    return this.#toLogin('If that account has an address, we have mailed it a link.');
  }

  /** Opening the link changes nothing, so a mail scanner cannot use it up. */
  @methods('GET', 'POST')
  async resetAction() {
    const [{ tokens }, token] = [this.exchange.services, this.getParam('token', '')];
    if (!(await tokens.find('reset', token))) return this.#toLogin('That link has expired.');
    const form = await this.helpers.form(resetForm);
    if (!form.valid) return { form };
    const userId = (await tokens.use('reset', token))?.userId;
    const isChanged = userId && (await this.exchange.auth.setPassword(userId, form.data.password));
    return this.#toLogin(isChanged ? 'Your password was changed.' : 'That link has expired.');
  }

  async #toLogin(message: string): Promise<void> {
    await this.helpers.flashMessenger(message);
    this.redirect('/auth/login', { status: 303 });
  }
}
