import { readFrame, type Message } from "../../trace/messages";
import type { Client } from "./client";

/** Tells of each notification from the server, and where it is in the trace. Returns what ends that. */
export const onNotification = ({ rpc }: Client, listener: (message: Message, seq: number) => void): (() => void) =>
  rpc.trace.subscribe((event) => {
    if (event.type !== "frame" || event.dir !== "in" || event.channel || event.probe) return;
    for (const message of readFrame(event).messages) if (message.kind === "notification") listener(message, event.seq);
  });
