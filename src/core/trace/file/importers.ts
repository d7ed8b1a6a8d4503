import { claudeLogImporter } from "./claude-log";
import { harImporter } from "./har";
import { htmlImporter } from "./html-importer";
import { inspectorImporter } from "./inspector";
import { jsonRpcImporter } from "./json-rpc-lines";
import { nativeImporter } from "./native";

export const IMPORTERS = [
  nativeImporter,
  htmlImporter,
  harImporter,
  inspectorImporter,
  claudeLogImporter,
  jsonRpcImporter,
];
