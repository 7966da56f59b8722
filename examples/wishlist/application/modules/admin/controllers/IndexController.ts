import { Controller, methods, NotFoundError, type RequestServices } from 'forecourt';
import type WishStore from '../../../models/WishStore.js';

export default class IndexController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  async indexAction() {
    return { wishes: await this.helpers.paginate(this.#wishes.all(), { perPage: 20 }) };
  }

  @methods('POST')
  async removeAction(): Promise<void> {
    const wish = await this.#wishes.find(this.requireParam('id'));
    if (!wish) throw new NotFoundError('No such wish');
    await this.#wishes.remove(wish.id);
    await this.helpers.flashMessenger(`Removed “${wish.title}”.`);
    this.redirect('/admin', { status: 303 });
  }

  failAction(): never {
    throw new Error('This action fails on purpose, to show the error page.');
  }
}
