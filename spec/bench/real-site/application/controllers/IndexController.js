import { Controller } from 'forecourt';

export default class IndexController extends Controller {
  indexAction() {
    this.response.body = 'Only the menu needs this page.';
  }
}
