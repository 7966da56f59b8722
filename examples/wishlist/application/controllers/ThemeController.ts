import { Controller } from 'forecourt';
import { postOnly } from '../plugins/post-only.js';

export default class ThemeController extends Controller {
  @postOnly()
  indexAction(): void {
    this.response.setCookie('theme', this.requireParam('theme'));
    this.helpers.redirector.back('/', { status: 303 });
  }
}
