// Makes picked folders ignore case, as on Windows and macOS. It is loaded as an extension, so that it runs in the
// worker.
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
