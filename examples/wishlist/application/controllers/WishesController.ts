import { Controller, NotFoundError, type RequestServices } from 'forecourt';
import type { WishStore } from '../models/WishStore.js';

export default class WishesController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  indexAction() {
    return { title: 'All wishes', wishes: this.#wishes.all() };
  }

  showAction() {
    const wish = this.#wishes.find(this.requireParam('id'));
    if (!wish) throw new NotFoundError('No such wish');
    return { title: wish.title, wish };
  }

  addAction() {
    this.view.assign('title', 'Add a wish');
    if (this.request.method !== 'POST') return;

    const form = { title: this.getParam('title', '').trim(), note: this.getParam('note', '').trim() };
    if (form.title === '' || form.title.length > 80) {
      this.response.status = 422;
      return { form, problem: 'Say what you wish for, in 80 characters or fewer.' };
    }
    const { id } = this.#wishes.add(form);
    this.helpers.redirector({ action: 'show', params: { id } }, { status: 303 });
  }
}
