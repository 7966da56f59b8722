import {
  ajax,
  authorize,
  Controller,
  contexts,
  ForecourtError,
  methods,
  NotFoundError,
  type RequestServices,
} from 'forecourt';
import { wishForm } from '../models/forms.js';
import type WishStore from '../models/WishStore.js';

const conflict = (message: string) =>
  new ForecourtError('RESERVATION_CONFLICT', message, { status: 409, badInput: true });

export default class WishesController extends Controller {
  readonly #wishes: WishStore;

  constructor({ wishes }: RequestServices) {
    super();
    this.#wishes = wishes;
  }

  /** Everybody's lists, or one. It also answers `/otter`, by way of the fallback plugin. */
  async indexAction() {
    const owner = this.getParam('owner')?.toLowerCase();
    if (owner === undefined) return { lists: await this.#wishes.lists() };
    if (!(await this.exchange.services.users.has(owner))) throw new NotFoundError('No such user');
    this.helpers.viewRenderer.script = 'list';
    return { owner, wishes: await this.helpers.paginate(this.#wishes.all(owner), { perPage: 12 }) };
  }

  /** The layout embeds this in every page. */
  async countAction() {
    return { count: await this.#wishes.count() };
  }

  async showAction() {
    return { wish: await this.#wish() };
  }

  async pictureAction(): Promise<void> {
    const picture = await this.#wishes.pictureOf((await this.#wish()).id);
    if (!picture) throw new NotFoundError('No such picture');
    // A wish's picture never changes.
    this.response.setHeader('Cache-Control', 'private, max-age=86400');
    this.helpers.download.content(picture.bytes, { type: picture.type, inline: true });
  }

  @authorize()
  async addAction() {
    const form = await this.helpers.form(wishForm);
    if (!form.valid) return { form };
    const { picture, ...fields } = form.data;
    const { id } = await this.#wishes.add({ ...fields, owner: await this.#user() }, picture);
    await this.helpers.flashMessenger('Your wish is on your list.');
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @methods('POST')
  @ajax()
  @contexts('json')
  async reserveAction() {
    const [{ id }, reserver] = [await this.#wish(), await this.#user()];
    if (!(await this.#wishes.reserve(id, reserver))) throw conflict('Somebody was quicker, or this wish is your own.');
    const message = this.exchange.locale.translate('You have reserved this wish.');
    // A script gets JSON, and a plain form goes back to the wish.
    if (this.exchange.contextSwitch.current) return { reserver, message };
    await this.helpers.flashMessenger(message);
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @methods('POST')
  @ajax()
  @contexts('json')
  async releaseAction() {
    const { id } = await this.#wish();
    if (!(await this.#wishes.release(id, await this.#user()))) throw conflict('You have not reserved this wish.');
    const message = this.exchange.locale.translate('You have taken your reservation back.');
    if (this.exchange.contextSwitch.current) return { message };
    await this.helpers.flashMessenger(message);
    this.helpers.redirector.gotoRoute('wish', { id }, { status: 303 });
  }

  @authorize()
  @methods('POST')
  async removeAction(): Promise<void> {
    const wish = await this.#wish();
    await this.exchange.access.require('wish', 'remove', wish);
    await this.#wishes.remove(wish.id);
    await this.helpers.flashMessenger(this.exchange.locale.translate('Removed “%s”.').replace('%s', () => wish.title));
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
