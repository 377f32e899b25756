// Generated templates.
export function template(world) {
  return world.pick(['json', '{rev}\\n', '{node|short} {desc}\\n', '{path}\\n']);
}
