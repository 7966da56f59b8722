import { Controller, NotFoundError, type RequestServices } from 'forecourt';
import type WishStore from '../models/WishStore.js';

export default class WishesController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  indexAction() {
    return { wishes: this.#wishes.all() };
  }

  /** The layout embeds this in every page. */
  countAction() {
    return { count: this.#wishes.all().length };
  }

  showAction() {
    const wish = this.#wishes.find(this.requireParam('id'));
    if (!wish) throw new NotFoundError('No such wish');
    return { wish };
  }

  addAction() {
    if (this.request.method !== 'POST') return;

    const form = { title: this.getParam('title', '').trim(), note: this.getParam('note', '').trim() };
    if (form.title === '' || form.title.length > 80) {
      this.response.status = 422;
      return { form, errors: { title: 'Say what you wish for, in 80 characters or fewer.' } };
    }
    const { id } = this.#wishes.add(form);
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }
}
