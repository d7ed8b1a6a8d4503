import { listAll } from "../../../core/client/protocol/lists";
import { defineCommand, EXAMPLE_URL, Operand } from "../flags/command";
import { printAnswer } from "../session/answer";
import { printValue } from "../../terminal/content";
import { EXIT } from "../../terminal/exit";
import { ANSWER_JSON, argsFlag, SESSION_FLAGS, targetOperand } from "../flags/target";
import { readArguments } from "../files/input";
import { withTarget } from "../session/session";
import { note, printJsonText } from "../../terminal/print";

export default defineCommand({
  operands: { method: new Operand<string>("<METHOD>", "its method"), target: targetOperand() },
  flags: { ...SESSION_FLAGS, args: argsFlag("the params") },
  examples: [`send ping ${EXAMPLE_URL}`, `send tools/list --args '{"cursor":"2"}' ${EXAMPLE_URL}`],
  notes: ["A method that starts with `notifications/` is sent as a notification, and `--json` then prints `null`."],
  json: ANSWER_JSON,
  async run({ method, target }, flags) {
    const params = await readArguments(flags.args);
    return withTarget(target, { ...flags, asks: true }, async (session) => {
      const { client } = session;
      if (method.startsWith("notifications/")) {
        await client.notify(method, params);
        if (flags.json) printJsonText("null");
        else note("Sent. A notification has no answer.");
        return EXIT.ok;
      }
      // Only a tool's definition says which arguments are mirrored in headers.
      if (method === "tools/call" && client.modern) await listAll(client, "tools");
      return printAnswer(session, { method, params: params ?? {}, show: printValue }, flags);
    });
  },
});
