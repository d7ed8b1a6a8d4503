import type { McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { objectName, requireTarget } from "./catalog";
import { type Observatory, QUEUE_URI, TELESCOPES } from "./observatory";
import { structuredResult, textResult } from "./results";

const FRAME_MS = 400;

const exposure = z.strictObject({
  filter: z.enum(["luminance", "red", "green", "blue", "h-alpha"]).describe("Filter to use."),
  seconds: z.int().min(1).max(900).default(120).describe("Seconds a frame. Default: 120."),
  count: z.int().min(1).max(50).default(5).describe("Number of frames. Default: 5."),
});

const plan = z.strictObject({
  target: objectName,
  telescope: z.enum(TELESCOPES).default("reflector").describe("Telescope. Default: reflector."),
  exposures: z
    .array(exposure)
    .min(1)
    .max(8)
    .meta({
      description: "Frames to take, one entry for each filter.",
      examples: [[{ filter: "h-alpha", seconds: 300, count: 4 }]],
    }),
  conditions: z
    .strictObject({
      not_before: z.iso.date().optional().describe("Earliest night, such as 2027-01-15."),
      max_cloud_percent: z.int().min(0).max(100).optional().describe("Most cloud, such as 20."),
      moon: z
        .strictObject({
          below_horizon: z.boolean().optional().describe("Whether to wait for moonset."),
          min_separation_degrees: z
            .number()
            .min(0)
            .max(180)
            .optional()
            .describe("Least angle between moon and target in degrees, such as 30."),
        })
        .optional()
        .describe("Limits on moonlight."),
    })
    .optional()
    .describe("What the sky must be like. Default: any sky."),
  tags: z.array(z.string().max(30)).max(5).optional().describe('Labels, such as "survey".'),
});

/** Tools that work the telescopes and their queue. */
export function registerTelescopeTools(server: McpServer, observatory: Observatory): void {
  server.registerTool(
    "schedule_observation",
    {
      title: "Schedule an observation",
      description: `Adds an imaging plan to ${QUEUE_URI} and returns its id and place. Use it for work that can wait for the right sky.`,
      inputSchema: plan,
      outputSchema: z.object({
        id: z.string().describe("Id of the queued observation."),
        position: z.int().min(1).describe("Place in the queue, from 1."),
        total_seconds: z.int().min(1).describe("Total exposure in seconds."),
      }),
      annotations: { destructiveHint: false, openWorldHint: false },
    },
    (wanted) => {
      const { id, total_seconds } = observatory.schedule({
        ...wanted,
        target: requireTarget(wanted.target).name,
        total_seconds: wanted.exposures.reduce((sum, each) => sum + each.seconds * each.count, 0),
      });
      return structuredResult({ id, position: observatory.queue.length, total_seconds });
    },
  );

  server.registerTool(
    "capture_frames",
    {
      title: "Capture frames",
      description:
        'Photographs a target now, reporting progress and a log line for each frame, and returns a summary. It fails for a target that never rises here: try "Tarantula Nebula".',
      inputSchema: z.strictObject({
        target: objectName,
        frames: z.int().min(1).max(60).default(6).describe("Frames, 0.4 s each. Default: 6."),
      }),
      annotations: { destructiveHint: false, openWorldHint: false },
    },
    async ({ target, frames }, { mcpReq }) => {
      const { name } = requireTarget(target);
      const progressToken = mcpReq._meta?.progressToken;
      for (let frame = 1; frame <= frames; frame++) {
        await new Promise((resolve) => setTimeout(resolve, FRAME_MS));
        mcpReq.signal.throwIfAborted();
        if (frame % 4 === 0) {
          await mcpReq.log("warning", `A satellite crossed frame ${frame}`, "camera");
        } else await mcpReq.log("info", `Frame ${frame} is sharp`, "camera");
        if (progressToken === undefined) continue;
        const message = `Captured frame ${frame} of ${frames}`;
        await mcpReq.notify({
          method: "notifications/progress",
          params: { progressToken, progress: frame, total: frames, message },
        });
      }
      return textResult(`Captured ${frames} ${frames === 1 ? "frame" : "frames"} of ${name}.`);
    },
  );

  server.registerTool(
    "clear_queue",
    {
      title: "Clear the queue",
      description:
        "Deletes every queued observation and returns their ids. Use it to start the night afresh. It cannot be undone, so confirm with the user first.",
      inputSchema: z.strictObject({}),
      annotations: { destructiveHint: true, idempotentHint: true, openWorldHint: false },
    },
    () => {
      const ids = observatory.clearQueue().map(({ id }) => id);
      return textResult(ids.length ? `Deleted ${ids.join(", ")}.` : "The queue was already empty.");
    },
  );
}
