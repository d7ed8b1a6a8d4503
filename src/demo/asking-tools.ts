import { inputRequired, inputResponse, type McpServer } from "@modelcontextprotocol/server";
import { z } from "zod";
import { objectName, requireObject } from "./catalog";
import { TELESCOPES } from "./observatory";
import { textResult, toolError } from "./results";

const booking = z.object({
  telescope: z.enum(TELESCOPES).default("refractor").meta({ title: "Telescope" }),
  guests: z.int().min(1).max(12).default(2).meta({ title: "Guests" }),
  guided: z.boolean().default(true).meta({ title: "Guided tour" }),
});

/** Tools that ask the client for something. For a 2025 client the SDK sends real requests. */
export function registerAskingTools(server: McpServer): void {
  server.registerTool(
    "book_visit",
    {
      title: "Book a visit",
      description:
        "Books an evening at a telescope and returns a confirmation. Use it when the user wants to come in person; it asks them for the details in a form (elicitation).",
      inputSchema: z.strictObject({}),
      annotations: { destructiveHint: false, openWorldHint: false },
    },
    (_, { mcpReq }) => {
      const answer = inputResponse(mcpReq.inputResponses, "booking");
      if (answer.kind !== "elicit") {
        const form = { message: "How would you like to visit?", requestedSchema: booking };
        return inputRequired({ inputRequests: { booking: inputRequired.elicit(form) } });
      }
      if (answer.action !== "accept") return textResult("No visit was booked.");
      const { data, error } = booking.safeParse(answer.content ?? {});
      if (error) return toolError(`The booking is not valid.\n${z.prettifyError(error)}`);
      const kind = data.guided ? "a guided" : "an unguided";
      return textResult(`Booked ${kind} visit for ${data.guests} at the ${data.telescope}.`);
    },
  );

  server.registerTool(
    "write_caption",
    {
      title: "Write a caption",
      description:
        "Returns a one-sentence gallery caption, written by the client's language model (sampling). Use it to label a photograph.",
      inputSchema: z.strictObject({ name: objectName }),
      annotations: { readOnlyHint: true, openWorldHint: false },
    },
    ({ name }, { mcpReq }) => {
      const object = requireObject(name);
      const answer = inputResponse(mcpReq.inputResponses, "caption");
      if (answer.kind !== "sampling") {
        const text = `Write a one-sentence caption for a photograph of the ${object.name}. ${object.note}`;
        const caption = inputRequired.createMessage({
          systemPrompt: "You write plain, accurate captions for an observatory's gallery.",
          messages: [{ role: "user", content: { type: "text", text } }],
          maxTokens: 80,
        });
        return inputRequired({ inputRequests: { caption } });
      }
      const reply = [answer.result.content].flat().find((block) => block.type === "text");
      return reply
        ? textResult(`${object.name}: ${reply.text}`)
        : toolError("The model's reply held no text. Run the tool again and answer with text.");
    },
  );
}
