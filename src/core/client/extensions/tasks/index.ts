import { loadFailed } from "../../../base/finding";
import { isModern, reserved } from "../../../base/spec/revisions";
import { at, type Json } from "../../../json/value";
import type { Client } from "../../protocol/client";
import type { Extension } from "../../protocol/extension";
import { HostedTasks } from "./hosted-tasks";
import { taskOutcome } from "./state";

const ID = reserved("tasks");

export const offersTasks = (capabilities: Json | undefined): boolean =>
  (at(capabilities, "tasks") ?? at(capabilities, "extensions", ID)) !== undefined;

/** Calls that outlast their request: part of 2025-11-25 itself, and an extension from 2026-07-28. */
export const tasks: Extension = {
  id: ID,
  methods: { pattern: /^tasks\//, nameField: "taskId" },
  resultTypes: ["task"],

  declare({ capabilities: chosen }, revision) {
    if (!chosen.tasks || revision < "2025-11-25") return undefined;
    if (isModern(revision)) return { extensions: { [ID]: {} } };
    const sampling = chosen.sampling ? { createMessage: {} } : undefined;
    const elicitation = chosen.elicitation ? { create: {} } : undefined;
    return { tasks: { list: {}, cancel: {}, requests: { sampling, elicitation } } };
  },

  toolParams: (client, tool) => (taskSupportOf(client, tool) === "required" ? { task: {} } : undefined),

  follow(call, params, reply) {
    const isModernTask = at(reply.result, "resultType") === "task";
    const task = isModernTask ? reply.result : params.task === undefined ? undefined : at(reply.result, "task");
    if (task === undefined) return undefined;
    return import("./follow").then(
      ({ followTask }) => followTask(call, task, reply),
      (error: unknown) => Promise.reject(loadFailed(error)),
    );
  },

  answerIn(method, result) {
    if (method !== "tasks/get") return method === "tasks/update" ? undefined : { result };
    return (at(result, "result") ?? at(result, "error")) === undefined ? undefined : taskOutcome(result);
  },

  host: (inputs) => new HostedTasks(inputs),
  checks: async () => (await import("./rules")).TASK_CHECKS,
};

/** Whether a 2025-11-25 server runs this tool as a task. In 2026-07-28 the server alone decides. */
export function taskSupportOf(client: Client, tool: Json | undefined): "forbidden" | "optional" | "required" {
  if (client.modern || !client.context.extensions.includes(tasks)) return "forbidden";
  const support = at(tool, "execution", "taskSupport");
  const offered = at(client.capabilities, "tasks", "requests", "tools", "call") !== undefined;
  return offered && (support === "optional" || support === "required") ? support : "forbidden";
}
