import { authorize, Controller, NotFoundError, type RequestServices } from 'forecourt';
import type WishStore from '../models/WishStore.js';
import { postOnly } from '../plugins/post-only.js';

export default class WishesController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  async indexAction() {
    const owner = this.request.routeParams.owner as string | undefined;
    return { owner, wishes: await this.#wishes.all(owner) };
  }

  /** The layout embeds this in every page. */
  async countAction() {
    return { count: await this.#wishes.count() };
  }

  async showAction() {
    return { wish: await this.#wish() };
  }

  @authorize()
  async addAction() {
    if (this.request.method !== 'POST') return;

    const text = (name: string) => this.getParam(name, '').replaceAll('\0', '').trim();
    const form = { title: text('title'), note: text('note') };
    if (form.title === '' || form.title.length > 80 || form.note.length > 2000) {
      this.response.status = 422;
      return { form, errors: { title: 'Say what you wish for in 80 characters or fewer, and the details in 2,000.' } };
    }
    const { id } = await this.#wishes.add({ ...form, owner: await this.#user() });
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @postOnly()
  async reserveAction(): Promise<void> {
    const { id } = await this.#wish();
    if (!(await this.#wishes.reserve(id, await this.#user()))) this.exchange.ctx.throw(409);
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @postOnly()
  async removeAction(): Promise<void> {
    const wish = await this.#wish();
    await this.exchange.access.require('wish', 'remove', wish);
    await this.#wishes.remove(wish.id);
    this.helpers.redirector.gotoRoute('list', { owner: wish.owner }, { status: 303 });
  }

  async #wish() {
    const wish = await this.#wishes.find(this.requireParam('id'));
    if (!wish) throw new NotFoundError('No such wish');
    return wish;
  }

  async #user(): Promise<string> {
    return String((await this.exchange.auth.identity())?.name);
  }
}
