import { inputRequired, inputResponse, type McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { textResult } from "../../src/demo/results";

export const askName = () =>
  inputRequired.elicit({
    message: "What is your name?",
    requestedSchema: z.object({ name: z.string() }),
  });

const askColour = () =>
  inputRequired.elicit({
    message: "Which colour do you like?",
    requestedSchema: z.object({ colour: z.enum(["red", "green", "blue"]) }),
  });

/** Tools that answer `input_required` first. */
export function registerInputTools(server: McpServer) {
  server.registerTool("ask", { description: "Asks two questions in turn." }, ({ mcpReq }) => {
    // The first answer reaches the last round only through the state that the client echoes.
    const state = mcpReq.requestState<string>();
    if (!state) return inputRequired({ inputRequests: { name: askName() }, requestState: "start" });
    const key = state === "start" ? "name" : "colour";
    const answer = inputResponse(mcpReq.inputResponses, key);
    if (answer.kind !== "elicit") throw new Error(`inputResponses has no "${key}"`);
    if (answer.action !== "accept") return textResult(`Ask: ${answer.action}`);
    const value = String(answer.content?.[key]);
    if (key === "colour") return textResult(`${state.slice("name:".length)} likes ${value}`);
    return inputRequired({ inputRequests: { colour: askColour() }, requestState: `name:${value}` });
  });

  server.registerTool("visit", { description: "Asks the user to open a page." }, (context) => {
    const answer = inputResponse(context.mcpReq.inputResponses, "visit");
    if (answer.kind === "elicit") return textResult(`Visit: ${answer.action}`);
    // A test may follow the link, so it leads back to this server.
    const url = new URL("/visit", context.http.req.url).href;
    const visit = inputRequired.elicitUrl({ message: "Open this page to continue.", url });
    return inputRequired({ inputRequests: { visit } });
  });

  server.registerTool("sample", { description: "Asks a model, with a tool." }, ({ mcpReq }) => {
    const answer = inputResponse(mcpReq.inputResponses, "sample");
    if (answer.kind === "sampling") {
      const blocks = [answer.result.content].flat().map((block) => {
        if (block.type === "tool_use") return `${block.name}(${JSON.stringify(block.input)})`;
        return block.type === "text" ? block.text : block.type;
      });
      return textResult(`Sampled: ${blocks.join(", ")}`);
    }
    const sample = inputRequired.createMessage({
      messages: [{ role: "user", content: { type: "text", text: "What is the weather in Oslo?" } }],
      maxTokens: 100,
      toolChoice: { mode: "auto" },
      tools: [
        {
          name: "get_weather",
          description: "Gives the weather in a city.",
          inputSchema: { type: "object", properties: { city: { type: "string" } } },
        },
      ],
    });
    return inputRequired({ inputRequests: { sample } });
  });

  server.registerTool("roots", { description: "Lists the client's roots." }, ({ mcpReq }) => {
    const answer = inputResponse(mcpReq.inputResponses, "roots");
    return answer.kind === "roots"
      ? textResult(`Roots: ${answer.roots.map((root) => root.uri).join(", ") || "none"}`)
      : inputRequired({ inputRequests: { roots: inputRequired.listRoots() } });
  });
}
