// Written by `forecourt types`, which replaces this file. Delete this line to keep your own edits.
import type { AnyName } from 'forecourt/names';

declare module 'forecourt/names' {
  // The variables of each route. AnyName allows others too.
  interface Routes {
    api: 'action' | 'controller' | 'module' | AnyName;
    default: 'action' | 'controller' | 'module' | AnyName;
    list: 'owner';
    wish: 'id';
  }

  // The actions of each module/controller.
  interface Actions {
    'admin/index': 'fail' | 'index' | 'remove';
    'api/wishes': 'delete' | 'get' | 'index' | 'options' | 'patch' | 'post' | 'put';
    'audit/index': 'index';
    'default/auth': 'login' | 'logout' | 'sign-up';
    'default/error': 'error';
    'default/index': 'index';
    'default/language': 'index';
    'default/password': 'forgot' | 'reset';
    'default/theme': 'index';
    'default/wishes': 'add' | 'count' | 'index' | 'picture' | 'release' | 'remove' | 'reserve' | 'show';
  }
}
