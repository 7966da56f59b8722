import { ViewHelper } from '../../../helpers/index.js';
import type { Services } from '../../../kernel/index.js';
import { toText } from '../../../views/index.js';
import type { AssetHashes } from './hashes.js';

/** `{{ 'css/site.css' | asset_url }}`: the file's URL with a hash of its content, if it is in the public folder. */
export class AssetUrl extends ViewHelper {
  readonly #hashes: AssetHashes;

  constructor({ assetHashes }: Services) {
    super();
    this.#hashes = assetHashes;
  }

  async direct(asset: unknown): Promise<string> {
    const [, path = '', query, fragment = ''] = /^\/*([^?#]*)(\?[^#]*)?(.*)$/s.exec(toText(asset)) ?? [];
    const hash = await this.#hashes.of(`/${path}`);
    const version = hash === undefined ? '' : `${query ? '&' : '?'}v=${hash}`;
    return this.view.helpers.baseUrl(`${path}${query ?? ''}${version}${fragment}`);
  }
}
