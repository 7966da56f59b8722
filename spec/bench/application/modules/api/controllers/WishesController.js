import { Controller } from 'forecourt';

export default class WishesController extends Controller {
  #wishes;

  constructor({ wishes }) {
    super();
    this.#wishes = wishes;
  }

  showAction() {
    this.json(this.#wishes.find(this.getParam('id')));
  }
}
