// Preloaded into child servers, since some have no host option and do not say which port they got.
import { Server } from "node:net";

// oxlint-disable-next-line typescript/unbound-method -- called below with its own `this`
const { listen } = Server.prototype;

Server.prototype.listen = function (port, ...rest) {
  this.once("listening", () => process.send(this.address().port));
  const callback = rest.find((argument) => typeof argument === "function");
  return listen.call(this, Number(port), "127.0.0.1", callback);
};

// A test run that is killed must not leave its servers behind.
process.on("disconnect", () => process.exit());
