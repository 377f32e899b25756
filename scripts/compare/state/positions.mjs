// The comments of a new settings file are prose, and move its lines. So a position is compared by the line that it names.
const POSITION = /(?<=\/runs\/top\/)(\S*hgrc[\w-]*):(\d+)/g;

export function withLinesForPositions(text, files) {
  return text.replace(POSITION, (position, path, number) => {
    const content = files.get(path)?.data ?? '';
    return content.startsWith('# ') ? `${path}:${content.split('\n')[number - 1]}` : position;
  });
}
