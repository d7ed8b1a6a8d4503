import { bridgeNetwork } from "../../../core/features/bridge/network";
import { addressKind, REPLAY_ADDRESS, routeOf } from "../../../core/client/settings/address";
import { directNetwork } from "../../../core/transport/direct";
import { portNetwork } from "../../../core/transport/port";
import { currentPipe } from "./pairing";
import { storedMemory } from "../storage/memory";
import type { Host } from "../tab/tab";
import { cluesOf } from "../tab/clues";
import { COMMON } from "../../../core/base/catalogue/common";

const demoNetwork = portNetwork(async () => {
  const { serveDemo } = await import("../../../demo/serve");
  const { port1, port2 } = new MessageChannel();
  return { port: port1, stop: serveDemo(port2) };
});

const noReplay = portNetwork(() =>
  Promise.reject(
    COMMON.failure("input/address", "This address has no trace behind it.", "Open a trace and press Replay."),
  ),
);

export const appHost: Host = {
  networkFor(config) {
    if (config.address.trim() === REPLAY_ADDRESS) return noReplay;
    if (addressKind(config) === "port") return demoNetwork;
    return routeOf(config) === "bridge" ? bridgeNetwork(currentPipe, config.tls) : directNetwork;
  },
  memoryFor(tab, schema) {
    const { connectedAddress, rememberSecrets } = tab.view.getState();
    return storedMemory(connectedAddress, rememberSecrets, cluesOf(tab, schema));
  },
  fileUrl: (name) => name,
  hasViewer: true,
  hasManual: true,
};
