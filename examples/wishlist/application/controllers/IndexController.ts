import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  indexAction(): void {
    this.forward({ controller: 'wishes' });
  }
}
