import { at, type Json } from "../../../json/value";
import type { Answer } from "../../protocol/rpc";

export const isFinal = (status: Json | undefined): boolean =>
  status === "completed" || status === "failed" || status === "cancelled";

export const isStatus = (status: Json | undefined): boolean =>
  status === "working" || status === "input_required" || isFinal(status);

/** The first is of 2026-07-28, and the second of 2025-11-25. */
export const isTaskNotification = (method: string | undefined): boolean =>
  method === "notifications/tasks" || method === "notifications/tasks/status";

/** The outcome that a finished 2026-07-28 task holds. */
export function taskOutcome(task: Json | undefined): Answer {
  const error = at(task, "error");
  return error === undefined ? { result: at(task, "result") ?? null } : { error };
}
