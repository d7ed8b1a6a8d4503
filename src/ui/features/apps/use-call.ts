import type { CallToolResult } from "@modelcontextprotocol/client";
import type { AppBridge } from "@modelcontextprotocol/ext-apps/app-bridge";
import { useEffect, useEffectEvent, useRef } from "react";
import { partialArguments } from "../../../core/client/extensions/apps/partial-input";
import { describeError } from "../../../core/client/protocol/failures";
import { at, toPlain } from "../../../core/json/value";
import { readMessage } from "../../../core/trace/messages";
import { useAnswer } from "../../panes/call/use-runs";
import type { Run } from "../../state/tab/runs";

/** Each partial input repeats all before it, and the trace keeps them all. */
const PARTIAL_EVERY_MS = 200;

/** Gives the view its input as it is written, then whole, and then how the call ended. A view that has gone needs none. */
export function useCall(bridge: AppBridge | undefined, run: Run, draft: string | undefined): void {
  const { first, failure } = run;
  const answer = useAnswer(run);
  const reason = failure?.message ?? (answer?.error === undefined ? undefined : describeError(answer.error));
  const isDraft = !first && reason === undefined;

  const sent = useRef<string>(undefined);
  const sendDraft = useEffectEvent(() => {
    if (draft === undefined || draft === sent.current) return;
    sent.current = draft;
    const input = partialArguments(draft);
    if (input) bridge?.sendToolInputPartial({ arguments: input }).catch(() => {});
  });
  useEffect(() => {
    if (!bridge || !isDraft) return undefined;
    sent.current = undefined;
    sendDraft();
    const timer = setInterval(() => sendDraft(), PARTIAL_EVERY_MS);
    return () => clearInterval(timer);
  }, [bridge, isDraft]);

  useEffect(() => {
    if (!bridge || !first) return;
    const input = toPlain(at(readMessage(first.request)?.params, "arguments")) as Record<string, unknown>;
    bridge.sendToolInput({ arguments: input }).catch(() => {});
  }, [bridge, first]);

  // A chat makes a new run for each change of its call, and the view must hear of the end once.
  const isAnswered = answer !== undefined;
  const sendEnd = useEffectEvent(() => {
    if (reason !== undefined) bridge?.sendToolCancelled({ reason }).catch(() => {});
    else if (answer) bridge?.sendToolResult(toPlain(answer.result) as CallToolResult).catch(() => {});
  });
  useEffect(() => sendEnd(), [bridge, isAnswered, reason]);
}
