import { ViewHelper } from '../../../helpers/index.js';
import type { Services } from '../../../kernel/index.js';
import { toText } from '../../../views/index.js';
import type { AssetHashes } from './hashes.js';

/** The `asset_url` view helper, for cache-busting URLs: `{{ 'css/site.css' | asset_url }}`. */
export class AssetUrl extends ViewHelper {
  readonly #hashes: AssetHashes;

  constructor({ assetHashes }: Services) {
    super();
    this.#hashes = assetHashes;
  }

  /** Returns a file's URL. If the file is in the public folder, `v` in the query holds a hash of its content. */
  async direct(asset: unknown): Promise<string> {
    const [, path = '', query, fragment = ''] = /^\/*([^?#]*)(\?[^#]*)?(.*)$/s.exec(toText(asset)) ?? [];
    const hash = await this.#hashes.of(`/${path}`);
    const version = hash === undefined ? '' : `${query ? '&' : '?'}v=${hash}`;
    return this.view.helpers.baseUrl(`${path}${query ?? ''}${version}${fragment}`);
  }
}
