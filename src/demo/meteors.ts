import { EventsExtension } from "@modelcontextprotocol/server/ext/events";
import { z } from "zod";

const INTERVAL_MS = 1500;
const CONSTELLATIONS = ["Orion", "Perseus", "Gemini", "Taurus", "Lyra"];

/** The demo's event. Meteors fall until the signal aborts. */
export function meteorEvents(signal: AbortSignal): EventsExtension {
  // Only a minute is kept, so that a late Resume shows a gap.
  const events = new EventsExtension({ defaultNextPollMs: 2000, emitBuffer: { maxAgeMs: 60_000 } });
  const meteors = events.registerEvent("meteor.seen", {
    description: "The all-sky camera has seen a meteor. One comes every second or two, and is kept for a minute.",
    emitOnly: true,
    inputSchema: z.strictObject({
      faintest: z.number().optional().describe("Leave out meteors fainter than this magnitude, such as 1."),
    }),
    payloadSchema: z.object({ constellation: z.string(), magnitude: z.number() }),
    match: (_, { data }, { faintest = Infinity }) => data.magnitude <= faintest,
  });
  const timer = setInterval(() => {
    const constellation = CONSTELLATIONS[Math.floor(Math.random() * CONSTELLATIONS.length)] ?? "";
    void meteors.emit({ data: { constellation, magnitude: Number((Math.random() * 6 - 2).toFixed(1)) } });
  }, INTERVAL_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  return events;
}
