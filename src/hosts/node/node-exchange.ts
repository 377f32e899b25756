import { setImmediate, setTimeout } from 'node:timers/promises';
import type { Bytes } from '../../foundation/base/bytes';
import { piecesOf, randomAccessTo } from '../../foundation/codec/byte-reader';
import { exchangeThrough } from '../../foundation/ui/fetch-exchange';
import type { HttpExchange, HttpRequest } from '../../foundation/ui/host';
import type { MainThread } from './main-thread';

const PIECE_SIZE = 64 << 10;

/** A Blob, unlike a stream, has a length and can be sent again after a redirect. This one counts what is taken. */
class WatchedBody extends Blob {
  sent = 0;

  constructor(private readonly data: Bytes) {
    super([data]);
  }

  override stream(): ReadableStream<Bytes> {
    const pieces = piecesOf(randomAccessTo(this.data), 0, this.size, PIECE_SIZE);
    this.sent = 0;
    return new ReadableStream({
      pull: (controller) => {
        const next = pieces.next();
        if (next.done) return controller.close();
        this.sent += next.value.length;
        return controller.enqueue(next.value);
      },
    });
  }
}

/** A server may have closed its idle connection while the engine computed. Node must hear of that before it uses one. */
async function afterPendingEvents(): Promise<void> {
  await setTimeout(0);
  await setImmediate();
}

/** A request whose upload is watched, and whose waits a signal ends. */
export function nodeExchange(main: MainThread, request: HttpRequest): HttpExchange {
  const body = request.body && new WatchedBody(request.body);
  const exchange = exchangeThrough(
    (url, init) => afterPendingEvents().then(() => fetch(url, { ...init, body })),
    request,
  );
  return {
    head: main.unlessInterrupted(exchange.head),
    read: () => main.unlessInterrupted(exchange.read()),
    bytesSent: body && (() => body.sent),
    cancel: () => exchange.cancel(),
  };
}
