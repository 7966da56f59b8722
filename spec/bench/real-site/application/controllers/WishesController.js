import { authorize, Controller } from 'forecourt';

export default class WishesController extends Controller {
  static annotations = { indexAction: [authorize()] };
  #wishes;

  constructor({ wishes }) {
    super();
    this.#wishes = wishes;
  }

  async indexAction() {
    const user = await this.exchange.auth.identity();
    const currency = await this.exchange.session.get('currency');
    return { currency, wishes: await this.#wishes.ownedBy(user.id) };
  }
}
