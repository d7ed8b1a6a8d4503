import { maskAddress } from "../../../core/secrets";
import { saveServer } from "../storage/servers";
import type { Tab } from "../tab/tab";

/** Typing in a key that was not saved does not make it another server. */
const isSameServer = (a: string, b: string) => maskAddress(a.trim()) === maskAddress(b.trim());

/** Exceptions end when the address changes. What a finding's button changes is saved at once, and so is a withdrawal. */
export function keepSettingsWithServer(tab: Tab): void {
  tab.view.subscribe(({ config, connectedAddress, name, alias, rememberSecrets }, { config: before }) => {
    const { address, oauth } = config;
    if (!isSameServer(address, before.address)) {
      if (oauth.exceptions.length > 0) tab.configure({ oauth: { ...oauth, exceptions: [] } });
    } else if (oauth !== before.oauth && connectedAddress && isSameServer(address, connectedAddress)) {
      saveServer({ id: tab.id, name, alias, config, rememberSecrets });
    }
  });
}
