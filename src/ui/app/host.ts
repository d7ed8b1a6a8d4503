import { bridgeNetwork } from "../../core/bridge/network";
import { addressKind, routeOf } from "../../core/client/endpoint";
import { directNetwork } from "../../core/transport/direct";
import { portNetwork } from "../../core/transport/port";
import { currentPipe } from "../bridge/pairing";
import { storedMemory } from "../storage/memory";
import type { Host } from "../tab/tab";

const demoNetwork = portNetwork(async () => {
  const { serveDemo } = await import("../../demo/serve");
  const { port1, port2 } = new MessageChannel();
  return { port: port1, stop: serveDemo(port2) };
});

export const appHost: Host = {
  networkFor(config) {
    if (addressKind(config) === "port") return demoNetwork;
    return routeOf(config) === "bridge" ? bridgeNetwork(currentPipe, config.tls) : directNetwork;
  },
  memoryFor: storedMemory,
};
