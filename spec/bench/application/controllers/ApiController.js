import { Controller } from 'forecourt';

export default class ApiController extends Controller {
  #greetings;

  constructor({ greetings }) {
    super();
    this.#greetings = greetings;
  }

  helloAction() {
    this.json(this.#greetings.hello());
  }
}
