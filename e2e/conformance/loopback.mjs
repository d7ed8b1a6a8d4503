// Preloaded into the suite, whose mock servers would listen on every interface.
import { Server } from "node:net";

// Giving `listen` a host would make it wait for a look-up, and the suite reads the port at once. This is the step after.
const { _listen2: bind } = Server.prototype;
if (!bind) throw new Error("This Node has no Server#_listen2, so the suite's servers cannot be kept on loopback.");

Server.prototype._listen2 = function (_address, port, _family, ...rest) {
  return bind.call(this, "127.0.0.1", port, 4, ...rest);
};
