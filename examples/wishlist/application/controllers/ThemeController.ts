import { Controller, methods } from 'forecourt';

export default class ThemeController extends Controller {
  @methods('POST')
  indexAction(): void {
    this.response.setCookie('theme', this.requireParam('theme'));
    this.helpers.redirector.back('/', { status: 303 });
  }
}
