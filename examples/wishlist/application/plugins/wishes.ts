import { asClass, definePlugin } from 'forecourt';
import { WishStore } from '../models/WishStore.js';

declare module 'forecourt/kernel' {
  interface Services {
    wishes: WishStore;
  }
}

export default definePlugin({
  name: 'wishes',
  services: { wishes: asClass(WishStore).singleton() },
});
