import { useDeferredValue, useEffect, useMemo, useState } from "react";
import { refusal } from "../../core/config/notes";
import { readServers, type Found } from "../../core/config/read";
import { decodeText } from "../../core/decode";
import { messageOf, toFailure } from "../../core/finding";
import { formatBytes } from "../../core/format";
import type { Offer } from "./offer";

const MAX_FILE_BYTES = 32_000_000;

const failed = (error: unknown): Found => ({ servers: [], findings: [toFailure(error).finding] });

async function readFile(file: File): Promise<Found> {
  if (file.size > MAX_FILE_BYTES)
    throw refusal("too-large", `The file is over ${formatBytes(MAX_FILE_BYTES)}.`, "Paste only its servers.");
  const bytes = await file.arrayBuffer().catch((error: unknown) => {
    throw refusal("file", `The file could not be read: ${messageOf(error)}`, "Choose a file, not a folder.");
  });
  return readServers(decodeText(new Uint8Array(bytes)));
}

function readNow(offer: Offer): Found | undefined {
  if ("servers" in offer)
    return { servers: offer.servers.map((server) => ({ findings: [], ...server })), findings: [] };
  try {
    return "text" in offer && offer.text.trim() ? readServers(offer.text) : undefined;
  } catch (error) {
    return failed(error);
  }
}

/** The servers in an offer. Undefined while there is nothing to read, or a file is being read. */
export function useFound(offer: Offer): Found | undefined {
  const settled = useDeferredValue(offer);
  const [loaded, setLoaded] = useState<{ offer: Offer; found: Found }>();
  useEffect(() => {
    let current = true;
    if ("file" in offer)
      void readFile(offer.file)
        .catch(failed)
        .then((found) => current && setLoaded({ offer, found }));
    return () => void (current = false);
  }, [offer]);
  const immediate = useMemo(() => readNow(settled), [settled]);
  return loaded?.offer === offer ? loaded.found : immediate;
}
