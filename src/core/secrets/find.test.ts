import fc from "fast-check";
import { expect, test } from "vitest";
import { reveals, SECRET_TEXTS, SECRET_VALUES } from "../../../e2e/support/secrets";
import { DEFAULT_CONFIG } from "../client/settings/config";
import { secretsOfSettings, withoutSecrets } from "../client/settings/credentials";
import { joinCommand, splitCommand } from "../base/command-line";
import {
  addressOutline,
  findSecrets,
  isSecretName,
  maskAddress,
  maskSecretMembers,
  maskText,
  withoutSecretMembers,
} from ".";

const SECRET = "Zq7PlantedV4lue0123456789abcdefX";

test.each(Object.entries(SECRET_TEXTS))(
  "%s is found alone, in JSON, in JSON within JSON, and in a command",
  (_, write) => {
    const text = write(SECRET);
    const masked = maskText(text);
    expect([reveals(text, SECRET), reveals(masked, SECRET)]).toEqual([true, false]);
    const nested = (inner) => JSON.stringify({ a: [inner], b: JSON.stringify({ c: inner }) });
    expect(maskText(nested(text))).toBe(nested(masked));
    // As Go and PHP write JSON.
    const escaped = JSON.stringify([text]).replaceAll("&", "\\u0026").replaceAll("/", "\\/");
    expect(JSON.parse(maskText(escaped))).toEqual([masked]);

    const command = maskAddress(joinCommand(["run", text, "last"]));
    expect(reveals(command, SECRET)).toBe(false);
    expect(splitCommand(command)).toEqual(["run", expect.any(String), "last"]);
    expect(maskAddress(command)).toBe(command);
  },
);

test.each(Object.entries(SECRET_VALUES))("%s is found in JSON, also within a line of a log", (_, write) => {
  for (const wrap of [(json) => json, (json) => `got ${json} at noon`, (json) => JSON.stringify({ text: json })])
    expect(maskText(wrap(JSON.stringify(write(SECRET))))).toBe(wrap(JSON.stringify(write("REDACTED"))));
});

test.each([
  ["postgres://app:pw@h/db", "postgres://app:REDACTED@h/db"],
  ["Server=db;Password=a b&c;Encrypt=true", "Server=db;Password=REDACTED;Encrypt=true"],
  ["host=db password=pw port=5432", "host=db password=REDACTED port=5432"],
  ["token=abc&page=2", "token=REDACTED&page=2"],
  ["(see https://a/?token=abc).", "(see https://a/?token=REDACTED)."],
  ["password: hunter", "password: REDACTED"],
  ["use Bearer my-own-token now", "use Bearer REDACTED now"],
  ["https://n8n.example/webhook/3f2504e0-4f89-41d3-9a0c-0305e82c3301", "https://n8n.example/webhook/REDACTED"],
  ["Server=db;Password=my(pw;A=1", "Server=db;Password=REDACTED;A=1"],
  ["Bearer x", "Bearer REDACTED"],
  ["sent Authorization: Basic dXNlcjpwdw== twice", "sent Authorization: Basic REDACTED twice"],
  ['{"otp":123456,"token":12}', '{"otp":"REDACTED","token":12}'],
  [String.raw`{"a":"{\"otp\":123456}"}`, String.raw`{"a":"{\"otp\":\"REDACTED\"}"}`],
  [String.raw`body {\"password\":\"a b\"}`, String.raw`body {\"password\":\"REDACTED\"}`],
  [`{"a":1,"password":'x y'}`, `{"a":1,"password":'REDACTED'}`],
  ['{"password":"cut sho', '{"password":"REDACTED'],
  ['{"password":"Echo-1234","note":"is Echo-1234"}', '{"password":"REDACTED","note":"is REDACTED"}'],
])("in %s, only the secret goes", (text, masked) => expect(maskText(text)).toBe(masked));

test.each([
  "3f2504e0-4f89-41d3-9a0c-0305e82c3301",
  "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
  "/home/me/sk-learn-tutorial-2024-notes/secret_key_rotation_runbook_for_production.md",
  String.raw`C:\Users\me\token\npm_config_cache`,
  "TOKEN= node PWD=/home/me pass=3 fail=0",
  "Authorization: Needed for all calls. Use Bearer token-based auth.",
  "git@github.com:owner/repo.git ssh://git@host/repo http://localhost:3000/@scope/a@1 http://[::1]:80/a@b",
  "docker://node:20@sha256:e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
  "https://a.example/?code=NO&key=user-42&pageToken=CiAKGjBpNDd2Nmp2&max_tokens=5&cursor=eyJ0b2tlbiI6ImFiYyJ9",
  "db://{user}:{password}@host/{table}?token={token}",
  "Authorization: Bearer ${TOKEN}, api_key=<your key>, Bearer YOUR_TOKEN",
  "Send the header Authorization: Bearer <token>.",
  'Use Bearer authentication. WWW-Authenticate: Bearer realm="a", Bearer resource_metadata="b"',
  "Invalid token: it has expired. Pass --token to sign in.\ntoken: The token to use\npassword: string",
  "const token = await getToken(); password=os.environ['A']; url = '?token=' + token",
  "A key begins with -----BEGIN PRIVATE KEY----- and is long",
  "-----BEGIN CERTIFICATE-----\nMIIBszCCAVmgAwIBAgIUb2\n-----END CERTIFICATE-----",
  '{"max_tokens":4096,"total_token":12345,"tokens":["a"],"next_token":"AbC123","syncToken":"CPDAlvWDx70C"}',
  '{"nextCursor":"eyJhbGciOiJIUzI1NiJ9.eyJwYWdlIjoyfQ.c2lnbmF0dXJl","key":"3f2504e04f8941d39a0c0305e82c3301"}',
  '{"properties":{"credentials":{"type":"object","default":"none"}},"required":["password","user"]}',
  '{"name":"password","description":"Yours","required":true}',
  '{"token":{"symbol":"ETH"},"auth":"none","SORT_KEY":"created_at","compass":"north","bypass":"all"}',
])("%s holds no secret", (text) => expect(findSecrets(text)).toEqual([]));

test("names count in any spelling", () => {
  const secret = ["PGPASSWORD", "DB_PASS", "accesstoken", "AccountKey", "GITHUB_PAT", "password2", "client-key-data"];
  expect([...secret, "path", "passenger", "primary_key", "nexttoken", "keywords"].filter(isSecretName)).toEqual(secret);
});

test("a schema marks what no name or shape gives away", () => {
  const optional = { anyOf: [{ type: "string", format: "password" }, { type: "null" }] };
  const schema = { properties: { pin: optional }, $defs: { login: { properties: { word: { writeOnly: true } } } } };
  const value = { pin: "12", login: { word: "x" }, city: "Oslo" };
  expect(withoutSecretMembers(value, { schema })).toEqual({ login: {}, city: "Oslo" });
  expect(maskSecretMembers(value, { schema })).toEqual({ pin: "REDACTED", login: { word: "REDACTED" }, city: "Oslo" });
});

test("a server's credentials are masked in arguments, and its other settings are not", () => {
  const env = Object.entries({
    API_TOKEN: "opensesame",
    REGION: "us-east-1",
    TENANT: "3f2504e0-4f89-41d3-9a0c-0305e82c3301",
  });
  const known = secretsOfSettings([{ ...DEFAULT_CONFIG, address: "run postgres://postgres:postgres@db", env }]);
  const ordinary = ["us-east-1", env[2][1], "postgres"];
  expect(maskSecretMembers(["say opensesame", ...ordinary], { known })).toEqual(["say REDACTED", ...ordinary]);
});

test("an address shows where a secret was, and is still the same server", () => {
  const address = `run ghp_${SECRET} --dsn=Server=db;Password=${SECRET} --token ${SECRET}`;
  expect(maskAddress(address)).toBe("run REDACTED --dsn=Server=db;Password= --token ''");
  const asLastReleaseStored = `run  --dsn=Server=db;Password=${SECRET} --token ''`;
  expect(addressOutline(asLastReleaseStored)).toBe(addressOutline(address));
  expect(addressOutline("run other")).not.toBe(addressOutline("run"));
});

const PIECES = [
  '"',
  "'",
  "\\",
  "{",
  "}",
  "[",
  "]",
  ":",
  ",",
  "=",
  ";",
  "&",
  "?",
  " ",
  "\n",
  "%22",
  "%",
  "@",
  "://",
  "a",
  "1234",
];
const WORDS = ["password", "token", "--token ", "Bearer ", "name", "value", "Cookie", "ghp_", SECRET];
const noise = fc.array(fc.constantFrom(...PIECES, ...WORDS), { maxLength: 25 }).map((parts) => parts.join(""));

test("whatever JSON holds, it is still JSON once it is masked", () => {
  const value = fc.dictionary(noise, fc.oneof(noise, fc.nat(), fc.array(noise), fc.dictionary(noise, noise)));
  fc.assert(fc.property(value, (one) => void JSON.parse(maskText(JSON.stringify(one)))));
});

// At this length a quadratic search takes minutes, so these end only if ours is linear.
test.each([
  "[",
  '["',
  '{"a":',
  '{"a" x',
  '{"token":"a',
  "token='",
  'token=\\"',
  "token=",
  "key=",
  "?key=",
  ";pwd={",
  "<token>",
  "token: ",
  "token:",
  "A_KEY=",
  "--token -",
  "token=a;",
  "cookie: a=",
  "%25",
  "eyJ.",
  "?a=eyJ",
  "://a:/",
  "://a:a",
  "curl ",
  "mysql ",
  "docker login ",
  "redis-cli ",
  "authorization: A a=",
  "name: token value: ",
  "-----BEGIN PRIVATE KEY-----",
  "hooks.slack.com/services/",
  "ghp_.",
  "Bearer .",
  "\\",
])("a long run of %j is searched in one pass", (run) => {
  const text = run.repeat(200_000 / run.length);
  for (const masked of [maskText(text), maskText(JSON.stringify([text])), maskAddress(text, "x")])
    expect(masked).not.toBe("");
});

test("settings are stored without the secrets among a sign-in's parameters, a certificate's key or a user name", () => {
  const parameters = Object.entries({ audience: "api://shop", client_assertion: "a", hint: `ghp_${SECRET}` });
  const { oauth, tls, auth } = withoutSecrets({
    ...DEFAULT_CONFIG,
    oauth: { ...DEFAULT_CONFIG.oauth, parameters },
    tls: { ...DEFAULT_CONFIG.tls, cert: `CERT\n${SECRET_TEXTS["a private key"](SECRET)}` },
    auth: { type: "basic", username: `sk_live_${SECRET}`, secret: "" },
  });
  expect(Object.fromEntries(oauth.parameters)).toEqual({ audience: "api://shop", client_assertion: "", hint: "" });
  expect([tls.cert, auth.username]).toEqual(["CERT\nREDACTED", "REDACTED"]);
});

test("a command keeps the files that hold its secrets, which the last release did not", () => {
  const address = "run --secrets ./.env --ssh-key=~/.ssh/id_ed25519 --no-cookies app.js --key /etc/tls/key.pem";
  expect(maskAddress(address)).toBe(address);
  expect(addressOutline(address.replace("/etc/tls/key.pem", "''"))).toBe(addressOutline(address));
  expect(maskAddress(`run --key /a/${SECRET}`)).toBe("run --key ''");
});

test.each([
  "sshpass -p Zq8x7Lm2 ssh host",
  "docker login -u me -p 'Zq8x7Lm2' images.example",
  "redis-cli -h db -a Zq8x7Lm2 ping",
  '{"openai_key":"Zq8x7Lm2","cache_key":"Ab3dEf6h"}',
  '{"stripeKey":"Zq8x7Lm2"}',
  "docker login -p Zq8x7Lm2 && docker login images.example && docker run -p 8080:80 app",
])("finds the one secret in %s", (text) => {
  expect([...new Set(findSecrets(text).map(({ value }) => value))]).toEqual(["Zq8x7Lm2"]);
});
