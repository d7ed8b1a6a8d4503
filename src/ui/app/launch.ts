import { withoutSecrets, type ServerConfig } from "../../core/client/config";
import { greet } from "../../core/bridge/pipe";
import { toFailure } from "../../core/finding";
import { pair } from "../bridge/pairing";
import { offerServers } from "../config/offer";
import { savedServers } from "../storage/servers";
import { app, openServer } from "./app-state";

const sameTarget = (a: ServerConfig, b: ServerConfig) =>
  withoutSecrets(a).address === withoutSecrets(b).address && a.cwd === b.cwd;

/** Opens what was typed on the bridge's command line. Only the link itself starts it; a reload does not. */
export async function followLaunch(): Promise<void> {
  const { pairing, fresh } = pair() ?? {};
  if (!pairing) return;
  try {
    const { connect: config, offer } = await greet(pairing);
    const tab = config && app.getState().tabs.find(({ view }) => sameTarget(view.getState().config, config));
    if (config) tab?.configure(config);
    if (!fresh) return;
    if (tab) {
      app.setState({ activeId: tab.id });
      void tab.connect();
    } else if (config) openServer({ ...savedServers().find((saved) => sameTarget(saved.config, config)), config });
    if (offer.length > 0) offerServers(offer);
  } catch (error) {
    // After a reload the bridge may simply have been stopped; a connection that needs it will say so.
    if (fresh) app.setState(({ notices }) => ({ notices: [...notices, toFailure(error).finding] }));
  }
}
