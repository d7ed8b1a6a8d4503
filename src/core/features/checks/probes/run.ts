import { severityIn, violation } from "../../../base/catalogue/requirements";
import { notConnected } from "../../../client/protocol/failures";
import type { Session } from "../../../client/session";
import { messageOf, type Finding } from "../../../base/finding";
import type { HeaderList } from "../../../base/headers";
import type { Network } from "../../../transport/network";
import { partOf } from "../extension-part";
import { ruleOutcome, type RuleOutcome, type RuleStatus } from "../outcome";
import { HTTP_PROBES } from "./http";
import { ProbeConnection, type ProbeTarget } from "./connection";
import { NotApplicable, type Probe } from "./probe";
import { REQUEST_PROBES } from "./requests";

export const PROBES = [...REQUEST_PROBES, ...HTTP_PROBES];

export type Probed = { findings: Finding[]; outcomes: RuleOutcome[] };

/** Lets extensions fetch what they verify. Then runs the revision's probes, one at a time, on connections of their own. */
export async function runProbes(
  session: Session,
  network: Network,
  signal: AbortSignal,
  probes: Probe[] = PROBES,
): Promise<Probed> {
  const { client, server } = session.state.getState();
  if (!client || !server) throw notConnected();
  const { revision, context } = client;
  const target: ProbeTarget = { session, server, config: context.config, revision, network, signal, evidence: [] };
  const examined = await Promise.all(context.extensions.flatMap((one) => one.examine?.(session, signal) ?? []));
  const probed: Probed = partOf(examined.flat(), revision);
  const lasting: ProbeConnection[] = [];
  const temporary: ProbeConnection[] = [];
  const open = (connections: ProbeConnection[], headers?: HeaderList) => {
    const connection = new ProbeConnection(target, headers);
    connections.push(connection);
    return connection.open();
  };
  const close = (connections: ProbeConnection[]) =>
    Promise.all(connections.splice(0).map((connection) => connection.client.rpc.close()));
  let sharing: Promise<ProbeConnection> | undefined;
  async function shared() {
    // A probe may have made the server hang up.
    if (sharing && !(await sharing).client.rpc.isOpen) sharing = undefined;
    return (sharing ??= open(lasting).then((connection) => connection.shakeHands()));
  }

  for (const probe of probes.filter(({ id }) => severityIn(id, revision))) {
    let reason = signal.aborted ? "The probes were stopped." : probe.needs?.(target);
    let status: RuleStatus = signal.aborted ? "unjudged" : "not-applicable";
    try {
      const fault = !reason && (await probe.run({ ...target, shared, fresh: (headers) => open(temporary, headers) }));
      signal.throwIfAborted();
      const found = (message: string) => violation(probe, revision, message, target.evidence.toReversed());
      if (typeof fault === "object") {
        probed.findings.push({ ...found(`${fault.advice} ${fault.reason}`), severity: "info" });
        reason = fault.reason;
      } else if (fault) probed.findings.push(found(fault));
      if (!reason) probed.outcomes.push(ruleOutcome(probe.id, fault ? "failed" : "passed"));
    } catch (error) {
      reason = signal.aborted ? "The probes were stopped." : messageOf(error);
      status = error instanceof NotApplicable ? "not-applicable" : "unjudged";
    }
    if (reason) probed.outcomes.push(ruleOutcome(probe.id, status, reason));
    target.evidence.length = 0;
    await close(temporary);
  }
  await close(lasting);
  return probed;
}
