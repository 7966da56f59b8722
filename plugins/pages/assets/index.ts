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
    /** The content hashes of public files, which `asset_url` adds to their URLs. */
    assetHashes: AssetHashes;
  }
  interface ViewHelpers {
    /** Returns a public file's URL with a hash of its content, so that browsers can cache the file. */
    assetUrl: Callable<AssetUrl>;
  }
}

/** Options of the `assets` plugin. */
export interface AssetsOptions {
  /** Adds the scripts and stylesheets named after the controller and action to the page, if those files exist. */
  byConvention?: boolean;
}

async function addActionAssets({ module, controller, action }: Names, { services, view }: Exchange): Promise<void> {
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

/** Provides the `asset_url` helper. With `byConvention`, also adds each action's scripts and stylesheets. */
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
        const rendersPage = target && outcome?.completed && request.dispatched && response.wantsPage;
        return rendersPage ? addActionAssets(target, exchange) : undefined;
      };
    }
    return hooks;
  },
});

export default assets;
