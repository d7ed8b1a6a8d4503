import { plural } from "../../../core/format";
import { Replay } from "../../../core/replay/replay";
import { takesOf, type Take } from "../../../core/replay/script";
import { createLineReader, encodeFrame } from "../../network/framing";
import { serveReplay } from "../../replay/http";
import { EXIT, interruption } from "../exit";
import { parsePage } from "../flags";
import { note, print } from "../terminal";
import { readTraceFile } from "../trace-file";

export async function run(file: string, flags: { port?: number; allowOrigin?: string[] }): Promise<number> {
  const origins = (flags.allowOrigin ?? []).map((text) => parsePage(text).origin);
  const takes = takesOf((await readTraceFile(file)).trace);
  const what = `Replaying ${plural(takes.length, "request")}`;
  const interrupted = interruption();
  if (flags.port === undefined) {
    note(["dim", `${what} on stdio.`]);
    await Promise.race([interrupted, serveStdio(takes)]);
  } else {
    print(`${what} at `, ["cyan", await serveReplay(takes, flags.port, origins)]);
    await interrupted;
  }
  return EXIT.ok;
}

async function serveStdio(takes: Take[]): Promise<void> {
  const replay = new Replay(takes);
  // In JSON a line break can only be white space, and here it would end the message.
  const send = (text: string) => process.stdout.write(encodeFrame(text.replace(/[\r\n]/g, " "), "line"));
  const reader = createLineReader((line) => void (line.trim() && replay.receive(line, send)));
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) reader.push(chunk);
  reader.end();
  await replay.finish();
}
