import { ViewHelper } from 'forecourt';

export default class Paginate extends ViewHelper {
  direct(total: number, size: number): string {
    return `${Math.ceil(total / size)} pages`;
  }
}
