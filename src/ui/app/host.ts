import { DEMO_ADDRESS } from "../../core/client/endpoint";
import { directNetwork } from "../../core/transport/direct";
import { portNetwork } from "../../core/transport/port";
import { storedMemory } from "../storage/memory";
import type { Host } from "../tab/tab";

const demoNetwork = portNetwork(async () => {
  const { serveDemo } = await import("../../demo/serve");
  const { port1, port2 } = new MessageChannel();
  return { port: port1, stop: serveDemo(port2) };
});

export const appHost: Host = {
  networkFor: ({ address }) => (address === DEMO_ADDRESS ? demoNetwork : directNetwork),
  memoryFor: storedMemory,
};
