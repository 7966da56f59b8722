import { ajax, authorize, Controller, contexts, methods, NotFoundError, type RequestServices } from 'forecourt';
import { wishForm } from '../models/forms.js';
import type WishStore from '../models/WishStore.js';

export default class WishesController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  /** Also answers `/ada`, by way of the fallback plugin. */
  async indexAction() {
    const owner = this.getParam('owner')?.toLowerCase();
    if (owner !== undefined && !(await this.exchange.services.users.has(owner)))
      throw new NotFoundError('No such user');
    return { owner, wishes: await this.#wishes.all(owner) };
  }

  /** The layout embeds this in every page. */
  async countAction() {
    return { count: await this.#wishes.count() };
  }

  async showAction() {
    const wish = await this.#wish();
    return { wish, hasPicture: await this.#wishes.hasPicture(wish.id) };
  }

  async pictureAction(): Promise<void> {
    const picture = await this.#wishes.pictureOf((await this.#wish()).id);
    if (!picture) throw new NotFoundError('No such picture');
    this.helpers.download.content(picture.bytes, { type: picture.type, inline: true });
  }

  @authorize()
  async addAction() {
    if (this.request.method !== 'POST') return;

    const form = await this.helpers.validate(wishForm);
    if (!form.valid) {
      this.response.status = 422;
      return { form };
    }
    const { picture, ...fields } = form.data;
    const { id } = await this.#wishes.add({ ...fields, owner: await this.#user() }, picture);
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @methods('POST')
  @ajax()
  @contexts('json')
  async reserveAction() {
    const [{ id }, reserver] = [await this.#wish(), await this.#user()];
    if (!(await this.#wishes.reserve(id, reserver))) this.exchange.ctx.throw(409, 'Somebody was quicker.');
    if (this.exchange.contextSwitch.current) return { reserver };
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @methods('POST')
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
