import { completable, type GetPromptResult, type McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { CATALOG, matching, skyObject } from "./catalog";

const NAMES = CATALOG.map(({ name }) => name);

/** Prompt arguments have no schema on the wire, so the choices are offered as completions. */
function choice(choices: readonly string[], description: string) {
  return completable(z.enum(choices).describe(description), (typed) => matching(choices, typed));
}

function userMessage(text: string): GetPromptResult {
  return { messages: [{ role: "user", content: { type: "text", text } }] };
}

export function registerPrompts(server: McpServer): void {
  server.registerPrompt(
    "plan-night",
    {
      title: "Plan a night",
      description: "Plans tonight's observations of one kind of object around the forecast.",
      argsSchema: z.object({
        kind: choice(skyObject.shape.kind.options, "What to observe: galaxy, nebula or cluster."),
      }),
    },
    ({ kind }) =>
      userMessage(
        `Plan a night of ${kind} imaging. Read observatory://guide, find the clearest hour with get_forecast and pick two targets with search_catalog. Show me the plan before you call schedule_observation.`,
      ),
  );
  server.registerPrompt(
    "explain-object",
    {
      title: "Explain an object",
      description: "Explains one catalog object to a chosen audience, as a short talk.",
      argsSchema: z.object({
        name: choice(NAMES, "Object to explain, such as Orion Nebula."),
        audience: choice(
          ["children", "visitors", "astronomers"],
          "Who is listening: children, visitors or astronomers.",
        ),
      }),
    },
    ({ name, audience }) =>
      userMessage(
        `Write a two-minute talk on the ${name} for ${audience}. Take the facts from describe_object, and end with what they will see through the eyepiece.`,
      ),
  );
}
