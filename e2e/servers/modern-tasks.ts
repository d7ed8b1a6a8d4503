import { EventEmitter, once } from "node:events";
import { acceptedContent, type McpServer } from "@modelcontextprotocol/server";
import {
  InMemoryTaskStore,
  type TaskAccess,
  type TaskHandle,
  type TasksExtension,
} from "@modelcontextprotocol/server/ext/tasks";
import { textResult } from "../../src/demo/results";
import { askName } from "./modern-input";

/** Announces each poll, so that a job advances by polls and no test depends on a clock. */
export class PolledTaskStore extends InMemoryTaskStore {
  readonly polls = new EventEmitter();

  override async get(taskId: string, access?: TaskAccess) {
    const task = await super.get(taskId, access);
    this.polls.emit(taskId);
    return task;
  }
}

export function registerTaskTools(
  server: McpServer,
  tasks: TasksExtension,
  store: PolledTaskStore,
  cancelled: string[],
) {
  function register(name: string, description: string, work: (task: TaskHandle) => Promise<void>) {
    server.registerTool(name, { description }, async (context) => {
      const created = await tasks.create(context);
      const task = store.handle(created.taskId);
      work(task).catch(async (error) => {
        if (task.signal.aborted) cancelled.push(name);
        else await task.fail({ code: -32603, message: error.message });
      });
      return created;
    });
  }

  register("job", "A task that is complete at the third poll.", async (task) => {
    for (const step of [1, 2]) {
      await task.status(`Step ${step} of 2`);
      await once(store.polls, task.taskId, { signal: task.signal });
    }
    await task.complete(textResult("Job done"));
  });

  register("job_with_input", "A task that waits for a name.", async (task) => {
    const answer = acceptedContent(await task.requireInput({ name: askName() }), "name");
    await task.complete(textResult(`Job done for ${answer ? String(answer.name) : "nobody"}`));
  });

  register("endless_job", "A task that works until it is cancelled.", async (task) => {
    await task.status("Working until cancelled");
    await once(task.signal, "abort");
    task.signal.throwIfAborted();
  });
}
