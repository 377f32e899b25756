declare module 'unbzip2-stream/lib/bzip2.js' {
  /** Gives the next bits. With null it skips to a whole byte. */
  type ReadBits = (count: number | null) => number;

  const bzip2: {
    /** Returns the block size in units of 100,000 bytes. */
    header(bits: ReadBits): number;
    /** Decodes one block. Returns the stream's checksum so far, or null at its end. */
    decompress(
      bits: ReadBits,
      write: (byte: number) => void,
      work: Int32Array,
      size: number,
      crc: number,
    ): number | null;
  };
  export default bzip2;
}
