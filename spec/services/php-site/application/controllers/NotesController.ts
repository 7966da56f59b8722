import { createHash } from 'node:crypto';
import { authorize, Controller, methods } from 'forecourt';

/** The half that has been ported. The rest is in NotesController.php. */
export default class NotesController extends Controller {
  @authorize()
  mineAction(): void {}

  @authorize('admin')
  @methods('POST')
  searchAction(): void {
    this.redirect(`/notes/index?q=${encodeURIComponent(this.requireParam('q'))}`);
  }

  @authorize()
  @methods('POST')
  async importAction(): Promise<void> {
    const file = this.exchange.uploads.get('file');
    const hash = file && createHash('sha256').update(Buffer.from(await file.arrayBuffer()));
    this.response.body = `TypeScript got ${this.getParam('title')}: ${file?.name} ${hash?.digest('hex')}`;
  }
}
