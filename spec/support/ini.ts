import { boot, project } from './app.js';

/** An app whose application.ini has these lines, from line 2 on. Files are named from the application's folder. */
export function bootIni(t, lines, files = {}, options = {}) {
  const all = { 'configs/application.ini': `[production]\n${lines}`, ...files };
  const inApplication = Object.entries(all).map(([path, content]) => [`application/${path}`, content]);
  return boot(t, { root: project(t, Object.fromEntries(inApplication)), ...options });
}

export const warningsOf = (app) => app.logged.filter(({ level }) => level === 40).map(({ msg }) => msg);
