import type { McpServer } from "@modelcontextprotocol/server";
import { declaresTasksExtension, InMemoryTaskStore, TasksExtension } from "@modelcontextprotocol/server/ext/tasks";
import { z } from "zod";
import { sleep } from "../core/base/wait";
import { textResult } from "./results";

const FIELD_MS = 1000;

async function survey(fields: number, signal: AbortSignal, report?: (message: string) => Promise<void>) {
  for (let field = 1; field <= fields && !signal.aborted; field++) {
    await report?.(`Photographing field ${field} of ${fields}`);
    await sleep(FIELD_MS, signal);
  }
  return textResult(`Surveyed ${fields} ${fields === 1 ? "field" : "fields"}. Nothing new is in the sky.`);
}

/** The demo's task. They are dropped when the signal aborts. */
export function surveyTasks(signal: AbortSignal) {
  const store = new InMemoryTaskStore();
  const extension = new TasksExtension(store, { defaultPollIntervalMs: 500, defaultTtlMs: 600_000 });
  signal.addEventListener("abort", () => store.close());

  function register(server: McpServer) {
    server.registerTool(
      "survey_sky",
      {
        title: "Survey the sky",
        description:
          "Photographs the sky field by field and returns what is new. Use it to look for comets. It runs as a task if the client has the tasks extension, so it can be followed or cancelled.",
        inputSchema: z.strictObject({
          fields: z.int().min(1).max(50).default(8).describe("Fields, 1 s each. Default: 8."),
        }),
        annotations: { readOnlyHint: true, openWorldHint: false },
      },
      async ({ fields }, context) => {
        if (!declaresTasksExtension(context)) return survey(fields, context.mcpReq.signal);
        const created = await extension.create(context);
        const task = store.handle(created.taskId);
        void survey(fields, task.signal, (message) => task.status(message)).then((result) => task.complete(result));
        return created;
      },
    );
  }
  return { extension, register };
}
