// An extension, because those run in the worker. There it makes picked folders ignore case, as on Windows and macOS.
const { prototype } = FileSystemDirectoryHandle;

async function spellingIn(folder, name) {
  const names = await Array.fromAsync(folder.keys());
  return names.find((existing) => existing.toLowerCase() === name.toLowerCase()) ?? name;
}

for (const method of ['getFileHandle', 'getDirectoryHandle', 'removeEntry']) {
  const original = prototype[method];
  prototype[method] = async function (name, options) {
    return original.call(this, await spellingIn(this, name), options);
  };
}

export default {};
