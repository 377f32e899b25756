// Draws from the table of settings.

const BY_TYPE = {
  boolean: ['true', 'true', 'true', 'false', 'false', 'false', 'yes', 'off', '1', 'never', 'perhaps'],
  integer: ['0', '1', '2', '3', '10', '40', 'many'],
  seconds: ['1', '0.5', '60', 'soon'],
  size: ['10', '40', '1k', '1MB', 'big'],
};

const drawerOf = (areas, name) => areas.find(({ settings = {} }) => name in settings)?.settings[name];

/** A setting of text, or with a name of the user's choice, can be drawn only if an area gives values for it. */
export const canDrawSetting = (areas, { name, type }) =>
  !!drawerOf(areas, name) || (type in BY_TYPE && !name.includes('*'));

/**
 * Returns `section.key=value`. An area gives a list of values, `true` for those of the setting's type, or a function of
 * the world. For a name with a `*`, a value is `[part, value]`.
 */
export function drawSetting(world, areas, { name, type }) {
  const drawer = drawerOf(areas, name) ?? true;
  const value = typeof drawer === 'function' ? drawer(world) : world.pick(drawer === true ? BY_TYPE[type] : drawer);
  if (value === undefined) return undefined;
  return Array.isArray(value) ? `${name.replace('*', () => value[0])}=${value[1]}` : `${name}=${value}`;
}
