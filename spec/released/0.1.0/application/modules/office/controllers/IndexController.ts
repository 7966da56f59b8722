import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  async indexAction() {
    await this.render({ action: 'hours', segment: 'aside' });
    await this.render({ action: 'index', segment: 'default' });
  }
}
