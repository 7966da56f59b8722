import { Controller } from 'forecourt';

export default class AccountController extends Controller {
  indexAction() {
    this.response.body = 'Only the menu needs this page.';
  }
}
