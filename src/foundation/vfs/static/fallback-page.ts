import { toByteString } from '../../base/bytes';

/** Some hosts answer a request for a missing file with their index page, and call that a success. */
export function isFallbackPage(contentType: string | null | undefined, data: Uint8Array): boolean {
  return (
    !!contentType?.includes('html') &&
    /^(\xef\xbb\xbf)?\s*<(!doctype|!--|html|head|meta)/i.test(toByteString(data.subarray(0, 100)))
  );
}
