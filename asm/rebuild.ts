/** Rebuilds a batch of revisions: inflates each chain, composes it, applies it, and checks the hashes together. */
import { applyRecipe, composeAll, parseDelta } from './delta';
import { inflate } from './inflate';
import { allocate, Buffer, commonPrefix, newResult, release } from './memory';
import { pad, PADDING } from './sha1';
import { hashAll, Message } from './sha1-lanes';
import { Status } from './status';

const NODE: usize = 20;
/** Each text has room before it for both parents' nodes, which are hashed with it. */
const PARENTS: usize = 2 * NODE;

/** A stored chunk starts with `u` before plain bytes, with zlib's own `x`, or with a NUL that is part of plain bytes. */
const PLAIN_TAG: u8 = 0x75;
const ZLIB_TAG: u8 = 0x78;

enum Form {
  /** As stored: the first byte names the compression. */
  Stored,
  Plain,
  /** `data` is an offset into the buffer of inflated bytes, which may still move. */
  Inflated,
}

@unmanaged
class Chunk {
  data: usize;
  length: usize;
  form: Form;
}

/** The record is followed by 60 bytes: both parents' nodes, then the expected node. */
@unmanaged
class Job {
  /** An earlier job whose text the chain starts from. With -1 the first chunk is a full text. */
  base: i32;
  chunkCount: u32;
  isChecked: u32;
  status: Status;
  /** The caller releases `text - PARENTS` unless this is 0. */
  text: usize;
  length: u32;
}

const CHUNK: usize = offsetof<Chunk>();
const JOB_FIELDS: usize = offsetof<Job>();
const JOB: usize = JOB_FIELDS + PARENTS + NODE;

function decode(chunk: Chunk, inflated: Buffer): Status {
  if (chunk.form != Form.Stored || !chunk.length) return Status.Ok;
  const tag = load<u8>(chunk.data);
  if (tag == PLAIN_TAG) {
    chunk.data++;
    chunk.length--;
  } else if (tag == ZLIB_TAG) {
    const start = inflated.length;
    const status = inflate(chunk.data, chunk.length, inflated);
    chunk.data = start;
    chunk.length = inflated.length - start;
    chunk.form = Form.Inflated;
    return status;
  } else if (tag) {
    return Status.UnknownCompression;
  }
  return Status.Ok;
}

function address(chunk: Chunk, inflated: Buffer): usize {
  return chunk.form == Form.Inflated ? inflated.start + chunk.data : chunk.data;
}

function allocateText(job: Job, length: u32): void {
  job.text = allocate(PARENTS + length + PADDING) + PARENTS;
  job.length = length;
}

function applyChain(job: Job, base: usize, baseLength: u32, chunks: usize, end: usize, inflated: Buffer): Status {
  const count = <u32>((end - chunks) / CHUNK);
  if (!count) {
    allocateText(job, baseLength);
    memory.copy(job.text, base, baseLength);
    return Status.Ok;
  }
  const recipes = Buffer.create(count * 4);
  let length = <i32>baseLength;
  for (let at = chunks; at < end && length >= 0; at += CHUNK) {
    const chunk = changetype<Chunk>(at);
    const recipe = Buffer.create(96);
    recipes.push(changetype<i32>(recipe));
    length = parseDelta(address(chunk, inflated), chunk.length, length, recipe);
  }
  if (length >= 0) {
    const whole = composeAll(recipes.start, count);
    allocateText(job, length);
    applyRecipe(whole, base, job.text);
    whole.free();
  } else {
    for (let at: usize = 0; at < recipes.length; at += 4) changetype<Buffer>(load<u32>(recipes.start + at)).free();
  }
  recipes.free();
  return length < 0 ? Status.BadDelta : Status.Ok;
}

function rebuild(job: Job, jobs: usize, chunks: usize, inflated: Buffer): Status {
  const end = chunks + job.chunkCount * CHUNK;
  const base = changetype<Job>(jobs + job.base * JOB);
  if (job.base >= 0 && !base.text) return base.status;
  inflated.length = 0;
  for (let at = chunks; at < end; at += CHUNK) {
    const status = decode(changetype<Chunk>(at), inflated);
    if (status != Status.Ok) return status;
  }
  if (job.base >= 0) return applyChain(job, base.text, base.length, chunks, end, inflated);
  const first = changetype<Chunk>(chunks);
  return applyChain(job, address(first, inflated), <u32>first.length, chunks + CHUNK, end, inflated);
}

/** A node is the SHA-1 of the smaller parent, the larger parent and the text. */
function describeMessage(job: Job, digest: usize, message: Message): void {
  const nodes = changetype<usize>(job) + JOB_FIELDS;
  const swap: usize = memory.compare(nodes, nodes + NODE, NODE) > 0 ? NODE : 0;
  message.data = job.text - PARENTS;
  memory.copy(message.data, nodes + swap, NODE);
  memory.copy(message.data + NODE, nodes + NODE - swap, NODE);
  message.blocks = pad(message.data, PARENTS + job.length);
  message.digest = digest;
}

/** Runs `count` jobs. Each takes its chunks, oldest first, from the records at `chunks`. */
export function applyDeltaBatch(jobs: usize, count: u32, chunks: usize): void {
  const inflated = Buffer.create(1 << 18);
  const messages = Buffer.create(count * offsetof<Message>());
  const digests = allocate(count * NODE);
  for (let index: u32 = 0; index < count; index++) {
    const job = changetype<Job>(jobs + index * JOB);
    job.text = 0;
    job.status = rebuild(job, jobs, chunks, inflated);
    chunks += job.chunkCount * CHUNK;
    if (!job.text || !job.isChecked) continue;
    describeMessage(job, digests + index * NODE, changetype<Message>(messages.extend(offsetof<Message>())));
  }
  hashAll(messages.start, messages.start + messages.length);
  for (let index: u32 = 0; index < count; index++) {
    const job = changetype<Job>(jobs + index * JOB);
    if (!job.text || !job.isChecked) continue;
    const expected = changetype<usize>(job) + JOB_FIELDS + PARENTS;
    if (commonPrefix(digests + index * NODE, expected, NODE) < NODE) job.status = Status.HashMismatch;
  }
  release(digests);
  messages.free();
  inflated.free();
}

const SINGLE_CHUNK = memory.data(offsetof<Chunk>(), 4);

/** Decompresses one stored chunk into the result. */
export function decodeChunk(data: usize, length: usize): Status {
  const chunk = changetype<Chunk>(SINGLE_CHUNK);
  chunk.data = data;
  chunk.length = length;
  chunk.form = Form.Stored;
  const result = newResult(length * 2);
  const status = decode(chunk, result);
  if (chunk.form == Form.Stored) result.append(chunk.data, chunk.length);
  return status;
}
