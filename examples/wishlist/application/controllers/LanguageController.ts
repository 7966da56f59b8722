import { Controller, methods } from 'forecourt';

export default class LanguageController extends Controller {
  @methods('POST')
  indexAction(): void {
    this.exchange.locale.name = this.requireParam('to');
    this.exchange.locale.remember();
    this.helpers.redirector.back('/', { status: 303 });
  }
}
