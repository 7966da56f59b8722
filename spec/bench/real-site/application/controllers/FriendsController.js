import { Controller } from 'forecourt';

export default class FriendsController extends Controller {
  indexAction() {
    this.response.body = 'Only the menu needs this page.';
  }
}
