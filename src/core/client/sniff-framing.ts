import { printJson } from "../json/print";
import type { Framing } from "../transport/network";
import { sleep } from "../wait";
import type { ClientContext } from "./client";
import type { Rpc } from "./rpc";

const SILENCE_MS = 3500;
const SETTLE_MS = 500;

/**
 * A server that wants Content-Length framing never answers a line, and neither does one that is slow to start. After
 * a silence, a ping that both framings can read tells them apart. Resolves to the framing to start again with, if the
 * handshake cannot go on.
 */
export async function sniffFraming(
  rpc: Rpc,
  context: ClientContext,
  handshake: Promise<unknown>,
): Promise<Framing | undefined> {
  const done = new AbortController();
  const over = handshake.then(
    () => true,
    () => true,
  );
  const pause = (ms: number) => sleep(ms, done.signal);
  try {
    if ((await Promise.race([over, pause(SILENCE_MS)])) || rpc.hasAnswered) return undefined;
    const text = printJson({ jsonrpc: "2.0", id: context.nextId++, method: "ping" });
    const options = {
      timeouts: context.config,
      cancelBy: "nothing",
      probe: true,
      sniffing: true,
      signal: done.signal,
    } as const;
    const pinged = rpc.send(text, options).then(
      () => true,
      () => false,
    );
    await Promise.race([over, pinged]);
    await Promise.race([Promise.all([over, pinged]), pause(SETTLE_MS)]);

    // Some servers of lines die of the header. Others skip it, and then all is well.
    if (!rpc.isOpen) return rpc.hasAnswered ? "line" : undefined;
    return (await Promise.race([over, Promise.resolve(false)])) ? undefined : "content-length";
  } finally {
    done.abort();
  }
}
