import { Controller } from 'forecourt';

export default class WishesController extends Controller {
  #wishes;

  constructor({ wishes }) {
    super();
    this.#wishes = wishes;
  }

  listAction() {
    return this.#wishes.page(this.getParam('page'));
  }
}
