import { isSecretName, MAX_NAME_LENGTH } from "./names";

const LIKELY_SECRET = /^[A-Z\d_]+_KEY$|^[Xx]-[\w-]*[Kk]ey$|(^|[_-])(auth|Auth|AUTH)$/;

/** Words, numbers and paths stand all over a trace with other meanings. */
export const couldBeAnything = (value: string): boolean =>
  /^([a-z_-]{0,11}|[\d.]+)$|^([/~.]|[A-Z]:\\|https?:\/\/)/.test(value);

/** Words and numbers with separators between them, such as `us-east-1`, and not a run of random characters. */
export const isWords = (value: string): boolean =>
  value.split(/[-_./, ]/, 100).every((part) => /^([A-Z]?[a-z]{0,15}|v?\d{1,8})$/.test(part));

/** Whether a value looks generated. So does a hash, so this counts only beside a name or a place. */
export const looksLikeKey = (value: string): boolean =>
  value.length >= 16 && !/\s/.test(value) && /\d|[a-z][A-Z]/.test(value) && !couldBeAnything(value) && !isWords(value);

/** Whether a name and its value make a secret. A name such as `MAPS_KEY` or `auth` does not say so by itself. */
export const isSecretPair = (name: string, value: string): boolean =>
  isSecretName(name) || (LIKELY_SECRET.test(name.slice(-MAX_NAME_LENGTH)) && looksLikeKey(value));

const PLACEHOLDER =
  /^((Bearer|Basic) )?(\{\{[^{}]*\}\}|\{[a-z_]+\}|\$[A-Z_]+|%[A-Z_]+%|<[a-zA-Z_ -]+>|YOUR_[A-Z_]+|[*.…•]*)[.,;]?$/;

// A text that is built from a variable, an example in a description, and the version of a package such as jsonwebtoken.
const NO_SECRET = /\$\{[^{}]+\}|^Bearer token$|^[~^]\d+\.\d+\.\d+$/;

/** Whether a value names a file. Base64 may begin with a slash too, but is not made of words. */
export const isPath = (value: string): boolean =>
  /^(~|\.\.?|[A-Z]:|\/[\w.-]+)[/\\][\w./\\ -]*$/.test(value) && !/[A-Za-z\d]{16}|^\/[^/]*\d[^/]*[A-Z]/.test(value);

/** Whether a value is empty or only stands for one, as `${TOKEN}`, `<token>` and the path of a key's file do. */
export const isPlaceholder = (value: string): boolean =>
  value.length < 200 && (PLACEHOLDER.test(value) || NO_SECRET.test(value) || isPath(value));
