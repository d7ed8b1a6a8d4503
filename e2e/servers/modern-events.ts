import { EventsExtension } from "@modelcontextprotocol/server/ext/events";
import { z } from "zod";

/** The SDK's events: `tick` keeps its last few for catching up, and `flash` has no cursors. */
export function sdkEvents({ kept = 5 } = {}) {
  const extension = new EventsExtension({ defaultNextPollMs: 1000, emitBuffer: { maxEvents: kept } });
  const payloadSchema = z.object({ n: z.int() });
  const subscribers = new Set();
  const tick = extension.registerEvent("tick", {
    description: "Counts.",
    emitOnly: true,
    inputSchema: z.strictObject({ from: z.int().optional() }),
    payloadSchema,
    match: (_, { data }, { from = 0 }) => data.n >= from,
    onSubscribe: ({ subscriptionId }) => void subscribers.add(subscriptionId),
    onUnsubscribe: ({ subscriptionId }) => void subscribers.delete(subscriptionId),
  });
  const flash = extension.registerEvent("flash", { emitOnly: true, replay: false, payloadSchema });
  let n = 0;
  async function emit(count = 1) {
    for (let left = count; left > 0; left--) await tick.emit({ data: { n: ++n } });
  }
  return { extension, tick, flash, emit, subscribers };
}
