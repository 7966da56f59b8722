import { asFunction } from 'awilix';
import * as z from 'zod';
import type { Callable } from '../../../helpers/index.js';
import {
  definePlugin,
  type Exchange,
  type Hooks,
  type Names,
  type PluginFactory,
  type Services,
} from '../../../kernel/index.js';
import { scriptOf } from '../../../views/index.js';
import { option, optionalService } from '../../kit/index.js';
import { AssetUrl } from './asset-url.js';
import { AssetHashes } from './hashes.js';

declare module '../../../kernel/index.js' {
  interface Services {
    /** What `asset_url` puts in a URL. */
    assetHashes: AssetHashes;
  }
  interface ViewHelpers {
    assetUrl: Callable<AssetUrl>;
  }
}

export interface AssetsOptions {
  /** Has each action's own scripts and stylesheets join its page, when they exist. */
  byConvention?: boolean;
}

async function addAssetsOf({ module, controller, action }: Names, { services, view }: Exchange): Promise<void> {
  const { dispatcher, assetHashes } = services;
  const { headScript, headLink, assetUrl } = view.helpers;
  const folder = dispatcher.folderOf(controller);
  const prefix = module === dispatcher.defaults.module ? '' : `${module}/`;
  const script = `${folder}/${scriptOf(action)}`;
  for (const name of [prefix + folder, prefix + script]) {
    if (await assetHashes.of(`/css/${name}.css`)) headLink(await assetUrl(`css/${name}.css`));
    if (await assetHashes.of(`/js/${name}.js`)) headScript(await assetUrl(`js/${name}.js`));
  }
  if (view.has(`${script}.js`)) headScript({ code: await view.render(`${script}.js`) });
}

function createHashes(services: Services): AssetHashes {
  return new AssetHashes(optionalService(services, 'publicFiles'), { reload: services.env === 'development' });
}

/** Provides the `asset_url` helper and, on request, assets by convention. */
export const assets: PluginFactory<AssetsOptions> = definePlugin({
  name: 'assets',
  options: z.strictObject({ byConvention: option.flag.default(false) }),
  services: { assetHashes: asFunction(createHashes).singleton() },
  hooks({ container }, { byConvention }) {
    if (!container.hasRegistration('viewHelpers')) return {};
    const hooks: Hooks = { boot: ({ viewHelpers }) => viewHelpers.add('assetUrl', AssetUrl, { fallback: true }) };
    if (byConvention) {
      hooks.postDispatch = (exchange): Promise<void> | undefined => {
        const { target, outcome, request, response } = exchange;
        return target && outcome?.completed && request.dispatched && response.wantsPage
          ? addAssetsOf(target, exchange)
          : undefined;
      };
    }
    return hooks;
  },
});

export default assets;
