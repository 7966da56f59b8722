import { Controller, NotFoundError } from 'forecourt';

export default class ErrorController extends Controller {
  errorAction() {
    const { error } = this.exchange;
    if (!error) throw new NotFoundError();
    this.response.reset(error.status);
    return { status: error.status };
  }
}
