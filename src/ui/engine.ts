// Fetched when the user begins to type an address, or leaves the first screen in another way.
import { Session } from "../core/client/session";
import { PAGE_FEATURES } from "./page-features";
import { appHost } from "./state/app/host";
import { scrubMemory } from "./state/storage/memory";
import type { Tab } from "./state/tab/tab";

export const features = PAGE_FEATURES;

export function equip(tab: Tab): void {
  tab.attach({ host: appHost, session: new Session() });
  tab.view.subscribe((view, before) => {
    if (before.rememberSecrets && !view.rememberSecrets) scrubMemory(view.config.address);
  });
  for (const feature of features) feature.onServerTab?.(tab);
}
