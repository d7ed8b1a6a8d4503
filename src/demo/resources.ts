import { type McpServer, ResourceNotFoundError, ResourceTemplate } from "@modelcontextprotocol/server";
import { CATALOG, findObject, matching, slug } from "./catalog";
import { type Observatory, QUEUE_URI, WEATHER_URI } from "./observatory";

const JSON_TYPE = "application/json";
const SLUGS = CATALOG.map(({ name }) => slug(name));

const GUIDE = `# Observing at Thistle Ridge

A fictional observatory at latitude 38° north, with three telescopes and one shared queue.

## Telescopes

| Name | Aperture | Best for |
| --- | --- | --- |
| reflector | 600 mm | Faint galaxies and small nebulae |
| refractor | 150 mm | Clusters, and visitors |
| wide-field | 200 mm | Large nebulae |

## House rules

1. Check \`get_forecast\` before you schedule anything.
2. Targets south of declination -52° never rise here.
3. \`clear_queue\` deletes everybody's observations, so ask first.

## See also

- \`${QUEUE_URI}\`: what is waiting to be observed
- \`${WEATHER_URI}\`: conditions at the dome
`;

function jsonContents(uri: URL, value: unknown) {
  const text = JSON.stringify(value, null, 2);
  return { contents: [{ uri: uri.href, mimeType: JSON_TYPE, text }] };
}

export function registerResources(server: McpServer, observatory: Observatory): void {
  server.registerResource(
    "guide",
    "observatory://guide",
    {
      title: "Observing guide",
      description: "The telescopes and the house rules. Read it before scheduling anything.",
      mimeType: "text/markdown",
      annotations: { priority: 1 },
    },
    (uri) => ({ contents: [{ uri: uri.href, mimeType: "text/markdown", text: GUIDE }] }),
  );
  server.registerResource(
    "queue",
    QUEUE_URI,
    {
      title: "Observation queue",
      description: "Observations in the order they will run. Subscribe to hear when it changes.",
      mimeType: JSON_TYPE,
      annotations: { priority: 0.7 },
    },
    (uri) => jsonContents(uri, { observations: observatory.queue }),
  );
  server.registerResource(
    "weather",
    WEATHER_URI,
    {
      title: "Live weather",
      description: "Conditions at the dome. Subscribe for a new reading every five seconds.",
      mimeType: JSON_TYPE,
      annotations: { priority: 0.5 },
    },
    (uri) => jsonContents(uri, observatory.weather),
  );
  server.registerResource(
    "object",
    new ResourceTemplate("observatory://objects/{name}", {
      list: undefined,
      complete: { name: (typed) => matching(SLUGS, typed) },
    }),
    {
      title: "Catalog record",
      description: "All that the catalog holds on one object, by a name such as orion-nebula.",
      mimeType: JSON_TYPE,
    },
    (uri, { name }) => {
      const object = findObject(String(name).replaceAll("%20", " "));
      if (object) return jsonContents(uri, object);
      throw new ResourceNotFoundError(
        uri.href,
        `${uri.href} is not in the catalog. Use a name from search_catalog, as in observatory://objects/orion-nebula.`,
      );
    },
  );
}
