import type { RequirementId } from "../../../base/catalogue/requirements";
import type { Rule } from "../../../base/finding";
import { isModern } from "../../../base/spec/revisions";
import { isSame } from "../../../json/equal";
import { briefJson } from "../../../json/print";
import { asNumber, asObject, asString, at, isObject, type Json } from "../../../json/value";
import { errorCodeOf, perConversation, type ServerMessage } from "../../../trace/conversation";
import type { Conversation } from "../../../trace/conversation";
import type { ExtensionChecks } from "../../protocol/extension";
import { isFinal, isStatus, isTaskNotification } from "./state";

/** The member that a 2026-07-28 task has in each status. */
const PAYLOADS = new Map<Json | undefined, string>([
  ["input_required", "inputRequests"],
  ["completed", "result"],
  ["failed", "error"],
]);
/** After longer than this, a server may have lost a task for other reasons. */
const FRESH_MS = 60_000;

const isCreated = ({ request, result }: ServerMessage) => request && at(result, "resultType") === "task";

/** The state of a task that a message reports. */
function taskIn(message: ServerMessage): Json | undefined {
  const { method, params, result, request, past } = message;
  if (isTaskNotification(method)) return params;
  if (request?.method === "tasks/get") return result;
  if (isModern(past.revision)) return isCreated(message) ? result : undefined;
  if (request?.method === "tasks/cancel") return result;
  return at(request?.params, "task") === undefined ? undefined : at(result, "task");
}

const statusOf = (message: ServerMessage) => at(taskIn(message), "status");
const questionsIn = (message: ServerMessage) => Object.entries(asObject(at(taskIn(message), "inputRequests")) ?? {});
const questionKey = (message: ServerMessage, key: string) =>
  JSON.stringify([key, asString(at(taskIn(message), "taskId"))]);
const isMilliseconds = (value: Json | undefined) => Number.isInteger(asNumber(value));

const knownIn = perConversation(() => ({
  finalStates: new Map<Json | undefined, Json | undefined>(),
  /** Until when each task that nobody has asked about yet must be there: half its time, since its clock began before ours. */
  keptUntil: new Map<Json | undefined, number>(),
  questions: new Map<string, Json | undefined>(),
}));

/** The status of each task that has ended, by its id. */
const finalStates = (past: Conversation) => knownIn(past).finalStates;

function observe(message: ServerMessage) {
  const { past, request, result, event } = message;
  const { keptUntil, questions } = knownIn(past);
  const task = taskIn(message);
  const taskId = at(task, "taskId");
  if (isFinal(statusOf(message))) finalStates(past).set(taskId, statusOf(message));
  keptUntil.delete(at(request?.params, "taskId"));
  if (isCreated(message))
    keptUntil.set(taskId, event.t + Math.min(asNumber(at(task, "ttlMs")) ?? Infinity, FRESH_MS) / 2);
  for (const [key, question] of questionsIn(message)) questions.set(questionKey(message, key), question);
  // A task keeps the progress token of the request that began it.
  const progress = request && past.progressOf(request);
  if (progress && (task !== undefined || at(result, "resultType") === "task")) progress.endedOn = undefined;
}

const rules: Rule<ServerMessage, RequirementId>[] = [
  {
    id: "tasks/first-status",
    when: (message) => at(message.result, "task") && taskIn(message),
    fault: (message) => statusOf(message) !== "working" && `A new task's status is ${briefJson(statusOf(message))}.`,
    fix: 'Create each task as "working".',
  },
  {
    id: "tasks/final-status",
    when: (message) => taskIn(message) && finalStates(message.past).has(at(taskIn(message), "taskId")),
    fault(message) {
      const before = finalStates(message.past).get(at(taskIn(message), "taskId"));
      const now = statusOf(message);
      // An earlier state may still be on its way in another stream.
      const mayBeOvertaken = message.http && !isFinal(now);
      return now !== before && !mayBeOvertaken && `A task went from ${briefJson(before)} to ${briefJson(now)}.`;
    },
    fix: "Never change a task that is completed, failed or cancelled.",
  },
  {
    id: "tasks/timestamps",
    when: taskIn,
    fault(message) {
      const key = ["createdAt", "lastUpdatedAt"].find(
        (name) => !/^\d{4}-\d\d-\d\d/.test(asString(at(taskIn(message), name)) ?? ""),
      );
      return key && `A task's ${key} is ${briefJson(at(taskIn(message), key))}.`;
    },
    fix: "Send createdAt and lastUpdatedAt in ISO 8601 with every state of a task.",
  },
  {
    id: "tasks/cancel-finished",
    // Not "cancelled": news of that may overtake the answer to the request that caused it.
    when: ({ request, past }) =>
      request?.method === "tasks/cancel" &&
      ["completed", "failed"].includes(asString(finalStates(past).get(at(request.params, "taskId"))) ?? ""),
    fault: (message) =>
      errorCodeOf(message) !== -32602 && `Cancelling a finished task gave ${errorCodeOf(message) ?? "a result"}.`,
    fix: "Refuse it with -32602.",
  },
  {
    id: "tasks/required",
    when: ({ request, past }) =>
      request?.method === "tools/call" &&
      at(request.params, "task") === undefined &&
      at(past.serverCapabilities, "tasks", "requests", "tools", "call") &&
      at(past.tools.get(at(request.params, "name")), "execution", "taskSupport") === "required",
    fault: (message) =>
      errorCodeOf(message) !== -32601 &&
      `A plain call of a tool that needs a task gave ${errorCodeOf(message) ?? "a result"}.`,
    fix: "Refuse it with the JSON-RPC error -32601.",
  },
  {
    id: "tasks/fields",
    when: taskIn,
    fault(message) {
      const { taskId, status, ttlMs, pollIntervalMs } = asObject(taskIn(message)) ?? {};
      if (typeof taskId !== "string") return `A task's taskId is ${briefJson(taskId)}.`;
      if (!isStatus(status)) return `A task's status is ${briefJson(status)}.`;
      if (ttlMs !== null && !isMilliseconds(ttlMs)) return `A task's ttlMs is ${briefJson(ttlMs)}.`;
      const isInterval = pollIntervalMs === undefined || isMilliseconds(pollIntervalMs);
      return !isInterval && `A task's pollIntervalMs is ${briefJson(pollIntervalMs)}.`;
    },
    fix: "Send a taskId, one of the five statuses, and a ttlMs in whole milliseconds or null.",
  },
  {
    id: "tasks/payload",
    when: (message) => !isCreated(message) && PAYLOADS.has(statusOf(message)),
    fault(message) {
      const member = PAYLOADS.get(statusOf(message)) ?? "";
      const payload = at(taskIn(message), member);
      const isSound = member === "error" ? asNumber(at(payload, "code")) !== undefined : isObject(payload);
      return !isSound && `A task is ${briefJson(statusOf(message))}, and its ${member} is ${briefJson(payload)}.`;
    },
    fix: "Send inputRequests with input_required, the result with completed, and a JSON-RPC error with failed.",
  },
  {
    id: "tasks/wrong-request",
    when: isCreated,
    fault: ({ request }) =>
      request?.method !== "tools/call" && `${briefJson(request?.method)} was answered with a task.`,
    fix: 'Use "resultType": "task" only to answer tools/call. The result of tasks/get is "complete".',
  },
  {
    id: "tasks/not-durable",
    when: ({ request, past, event }) =>
      request?.method === "tasks/get" &&
      !event.untimed &&
      event.t < (knownIn(past).keptUntil.get(at(request.params, "taskId")) ?? 0),
    fault: (message) =>
      errorCodeOf(message) === -32602 && "The first tasks/get did not find a task that was just created.",
    fix: "Store the task where every instance finds it, before you answer the call.",
  },
  {
    id: "tasks/reused-key",
    when: (message) => questionsIn(message).length,
    fault(message) {
      const [key] =
        questionsIn(message).find(
          ([name, question]) =>
            !isSame(knownIn(message.past).questions.get(questionKey(message, name)) ?? question, question),
        ) ?? [];
      return key !== undefined && `A task used the key ${briefJson(key)} for two different requests.`;
    },
    fix: "Give each of a task's inputRequests a key of its own. Clients answer a key only once.",
  },
  {
    id: "tasks/acknowledgement",
    when: ({ request, result }) => /^tasks\/(update|cancel)$/.test(request?.method ?? "") && result !== undefined,
    fault: ({ request, result }) =>
      (at(result, "taskId") ?? at(result, "status")) !== undefined && `${request?.method} was answered with a task.`,
    fix: "Acknowledge it with an empty result.",
  },
];

export const TASK_CHECKS: ExtensionChecks = { rules, observe };
