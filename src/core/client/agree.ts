import { toFailure } from "../finding";
import { isModern, LEGACY_REVISIONS, MODERN_REVISION, type Revision } from "../revisions";
import type { Transport } from "../transport/transport";
import { sleep } from "../wait";
import { Client, type ClientContext } from "./client";
import { discover, initialize, type Discovery } from "./handshake";
import type { Rpc } from "./rpc";

/** Some legacy servers never answer a method that they do not know. */
const PROBE_PATIENCE_MS = 2500;

export const pinnedRevision = ({ config }: ClientContext) => (config.protocol === "auto" ? undefined : config.protocol);

/** Settles the era and the revision on an open transport. `known` is the revision that worked last time. */
export async function agree(rpc: Rpc, transport: Transport, context: ClientContext, known: string | undefined) {
  const pinned = pinnedRevision(context);
  const expected = pinned ?? known ?? (transport.kind === "sse" ? LEGACY_REVISIONS[0] : undefined);
  const modernClient = new Client(rpc, context, transport.kind, MODERN_REVISION);

  async function legacy(revision: Revision) {
    const client = new Client(rpc, context, transport.kind, revision);
    return { client, introduction: await initialize(client, transport, pinned !== undefined, {}) };
  }
  function modern(discovery: Discovery) {
    if ("refusal" in discovery) throw discovery.refusal;
    return { client: modernClient, introduction: discovery.modern };
  }

  if (expected)
    return isModern(expected) ? modern(await discover(modernClient, {})) : legacy(pinned ?? LEGACY_REVISIONS[0]);

  const probing = new AbortController();
  const probe = discover(modernClient, { probe: true, signal: probing.signal }).catch((error: unknown) => {
    const refusal = toFailure(error);
    const isFinal =
      refusal.finding.source === "input" ||
      /^(handshake\/|http\/(unauthorized|redirect)|browser\/)/.test(refusal.finding.id);
    return { tryLegacy: LEGACY_REVISIONS[0], refusal, isFinal };
  });
  try {
    const early = await Promise.race([probe, sleep(PROBE_PATIENCE_MS, probing.signal)]);
    if (early && ("modern" in early || ("isFinal" in early && early.isFinal))) return modern(early);
    return await legacy(early?.tryLegacy ?? LEGACY_REVISIONS[0]).catch(async (error: unknown) => {
      // A modern server that was slow to start refuses `initialize`, and answers the probe after all.
      const late = await Promise.race([probe, sleep(PROBE_PATIENCE_MS, probing.signal)]);
      if (late && "modern" in late) return modern(late);
      throw error;
    });
  } finally {
    probing.abort();
  }
}
