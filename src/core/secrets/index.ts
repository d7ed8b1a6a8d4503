// The one detector behind links, storage, copied code, reports and exports.
// docs/reference/security.md says what it catches.
export { addressOutline, maskAddress } from "./address";
export { secretPartOf, secretsInAddress } from "./command";
export { findInForm, findInUrl, findSecrets } from "./find";
export { MASK, maskedPaths, replaceFound, shifted, type Secret } from "./found";
export { findInHeaderValue, maskBody, maskHeader, secretMask, secretsOfRequest } from "./http";
export { AUTH_SCHEME, KnownSecrets, maskFinding, maskText } from "./known";
export { couldBeAnything } from "./looks";
export { isSecretName, isSecretParameter } from "./names";
export { addPairs, cookiesIn, isSecretSetting } from "./pairs";
export {
  hintedNames,
  maskJson,
  maskSecretMembers,
  secretPaths,
  secretsOfArguments,
  withoutSecretMembers,
  type SecretClues,
} from "./values";
