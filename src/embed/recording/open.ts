import { replayNetwork } from "../../core/features/replay/network";
import { readTrace, type OpenedTrace } from "../../core/trace/file/read";
import type { Network } from "../../core/transport/network";
import { fetchTrace } from "../../ui/features/traces/fetch-trace";

export const openTrace = async (source: string | Blob, signal: AbortSignal): Promise<OpenedTrace> =>
  readTrace(typeof source === "string" ? await fetchTrace(source, signal) : source.stream());

export const recordedNetwork = async (source: string | Blob, signal: AbortSignal): Promise<Network> =>
  replayNetwork((await openTrace(source, signal)).trace);
