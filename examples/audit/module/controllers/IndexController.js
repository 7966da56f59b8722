import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  #trail;

  constructor({ auditTrail }) {
    super();
    this.#trail = auditTrail;
  }

  indexAction() {
    return { entries: this.#trail.latest() };
  }
}
