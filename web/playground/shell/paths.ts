export const HOME = '/home/user';

export function resolve(folder: string, path: string): string {
  const kept: string[] = [];
  for (const part of (path.startsWith('/') ? path : `${folder}/${path}`).split('/')) {
    if (part === '..') kept.pop();
    else if (part && part !== '.') kept.push(part);
  }
  return `/${kept.join('/')}`;
}

export const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);

export const isWithin = (folder: string, path: string) => `${path}/`.startsWith(folder === '/' ? '/' : `${folder}/`);

export const abbreviate = (path: string) => (isWithin(HOME, path) ? `~${path.slice(HOME.length)}` : path);

/** The shortest way to name a path from a folder, without going up. */
export function shortest(folder: string, path: string): string {
  if (path === folder) return '.';
  if (!path.startsWith(`${folder}/`)) return path;
  // A leading dash would make it an option.
  return path.slice(folder.length + 1).replace(/^-/, './-');
}
