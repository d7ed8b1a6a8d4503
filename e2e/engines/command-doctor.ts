// The doctor as the command runs it, without a process for each run.
import { diagnose } from "../../src/core/features/doctor/diagnose";
import { Trace } from "../../src/core/trace/trace";
import { nodeNetwork } from "../../src/node/network/network";
import { DEFAULT_CONFIG } from "../../src/core/client/settings/config";

export const doctor = (visit) => diagnose({ ...visit, network: nodeNetwork(DEFAULT_CONFIG.tls), trace: new Trace() });
