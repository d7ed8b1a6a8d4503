import { isHttpToken, lines } from "../../base/text";

/** All that one server must allow for one page, and no more. */
export type CorsPolicy = {
  origin: string;
  methods: string[];
  allowHeaders: string[];
  exposeHeaders: string[];
  credentials: boolean;
};

const quoted = (names: string[]) => names.map((name) => `"${name}"`).join(", ");

function headerLines({ origin, methods, allowHeaders, exposeHeaders, credentials }: CorsPolicy): [string, string][] {
  const headers: [string, string][] = [
    ["Access-Control-Allow-Origin", origin],
    ["Access-Control-Allow-Methods", methods.join(", ")],
    ["Access-Control-Allow-Headers", allowHeaders.join(", ")],
    ["Access-Control-Expose-Headers", exposeHeaders.join(", ")],
    ["Access-Control-Allow-Credentials", credentials ? "true" : ""],
  ];
  return headers.filter(([, value]) => value);
}

const FIRST = "Before authentication and the routes, in place of any other CORS set-up.";

const NAMES = {
  headers: "Headers",
  express: "Express",
  hono: "Hono",
  starlette: "Starlette / FastMCP",
  axum: "axum",
  go: "Go",
  "asp.net": "ASP.NET",
  nginx: "nginx",
  caddy: "Caddy",
  cloudflare: "Cloudflare Workers",
};

type Form = keyof typeof NAMES;
export const SNIPPET_FORMS = Object.keys(NAMES) as Form[];

const WRITERS: Record<Form, (policy: CorsPolicy) => string> = {
  headers: (policy) =>
    lines(
      "# On every response, errors and event streams included. Answer OPTIONS with 204, without asking for credentials.",
      ...headerLines(policy).map(([name, value]) => `${name}: ${value}`),
    ),

  express: ({ origin, methods, allowHeaders, exposeHeaders, credentials }) =>
    lines(
      'import cors from "cors";\n',
      `// ${FIRST}`,
      "app.use(cors({",
      `  origin: ["${origin}"],`,
      `  methods: [${quoted(methods)}],`,
      `  allowedHeaders: [${quoted(allowHeaders)}],`,
      exposeHeaders.length > 0 && `  exposedHeaders: [${quoted(exposeHeaders)}],`,
      credentials && "  credentials: true,",
      "}));",
    ),

  hono: ({ origin, methods, allowHeaders, exposeHeaders, credentials }) =>
    lines(
      'import { cors } from "hono/cors";\n',
      `// ${FIRST}`,
      'app.use("*", cors({',
      `  origin: ["${origin}"],`,
      `  allowMethods: [${quoted(methods)}],`,
      `  allowHeaders: [${quoted(allowHeaders)}],`,
      exposeHeaders.length > 0 && `  exposeHeaders: [${quoted(exposeHeaders)}],`,
      credentials && "  credentials: true,",
      "}));",
    ),

  starlette: ({ origin, methods, allowHeaders, exposeHeaders, credentials }) =>
    lines(
      "from starlette.middleware.cors import CORSMiddleware\n",
      "# With FastMCP, app is mcp.http_app(), or mcp.streamable_http_app() in the official SDK.",
      "# Wrapping the whole app puts the headers on its error responses too.",
      "app = CORSMiddleware(",
      "    app,",
      `    allow_origins=["${origin}"],`,
      `    allow_methods=[${quoted(methods)}],`,
      `    allow_headers=[${quoted(allowHeaders)}],`,
      exposeHeaders.length > 0 && `    expose_headers=[${quoted(exposeHeaders)}],`,
      credentials && "    allow_credentials=True,",
      ")",
    ),

  axum({ origin, methods, allowHeaders, exposeHeaders, credentials }) {
    // from_static panics on a capital letter.
    const names = (list: string[]) => `[${quoted(list).toLowerCase()}].map(HeaderName::from_static)`;
    return lines(
      "use axum::http::{HeaderName, HeaderValue, Method};",
      'use tower_http::cors::CorsLayer; // feature "cors"\n',
      "// As the last layer, so that it runs before authentication.",
      "let app = app.layer(",
      "    CorsLayer::new()",
      `        .allow_origin([HeaderValue::from_static("${origin}")])`,
      `        .allow_methods([${methods.map((method) => `Method::${method}`).join(", ")}])`,
      `        .allow_headers(${names(allowHeaders)})`,
      exposeHeaders.length > 0 && `        .expose_headers(${names(exposeHeaders)})`,
      credentials && "        .allow_credentials(true)",
      ");",
    );
  },

  go: ({ origin, methods, allowHeaders, exposeHeaders, credentials }) =>
    lines(
      'import "github.com/rs/cors"\n',
      "// As the outermost handler, so that it runs before authentication.",
      "handler = cors.New(cors.Options{",
      `\tAllowedOrigins: []string{"${origin}"},`,
      `\tAllowedMethods: []string{${quoted(methods)}},`,
      `\tAllowedHeaders: []string{${quoted(allowHeaders)}},`,
      exposeHeaders.length > 0 && `\tExposedHeaders: []string{${quoted(exposeHeaders)}},`,
      credentials && "\tAllowCredentials: true,",
      "}).Handler(handler)",
    ),

  "asp.net": ({ origin, methods, allowHeaders, exposeHeaders, credentials }) =>
    lines(
      "builder.Services.AddCors(options => options.AddDefaultPolicy(policy => policy",
      `    .WithOrigins("${origin}")`,
      `    .WithMethods(${quoted(methods)})`,
      `    .WithHeaders(${quoted(allowHeaders)})`,
      exposeHeaders.length > 0 && `    .WithExposedHeaders(${quoted(exposeHeaders)})`,
      credentials && "    .AllowCredentials()",
      "));\n",
      "// After builder.Build(). Call app.UseAuthentication() and app.UseAuthorization() after it, if you use them.",
      "app.UseCors();",
    ),

  nginx: (policy) =>
    lines(
      "# In the location that has the proxy_pass. Hiding the server's own headers keeps them from coming twice.",
      ...headerLines(policy).flatMap(([name, value]) => [
        `proxy_hide_header ${name};`,
        `add_header ${name} "${value}" always;`,
      ]),
      "if ($request_method = OPTIONS) { return 204; }",
      "# Or event streams would be held back.",
      "proxy_buffering off;",
    ),

  caddy: (policy) =>
    lines(
      "# In the site's block.",
      "header {",
      ...headerLines(policy).map(([name, value]) => `\t${name} "${value}"`),
      "}",
      "@preflight method OPTIONS",
      "respond @preflight 204",
      "# With your server's address. Dropping its own headers keeps them from coming twice.",
      "reverse_proxy localhost:3000 {",
      "\theader_down -Access-Control-*",
      "}",
    ),

  cloudflare: (policy) =>
    lines(
      "const CORS = {",
      ...headerLines(policy).map(([name, value]) => `  "${name}": "${value}",`),
      "};\n",
      "export default {",
      "  async fetch(request, env, ctx) {",
      "    // handle is what your fetch was before.",
      '    const answer = request.method === "OPTIONS" ? new Response(null, { status: 204 }) : await handle(request, env, ctx);',
      "    const response = new Response(answer.body, answer);",
      "    for (const [name, value] of Object.entries(CORS)) response.headers.set(name, value);",
      "    return response;",
      "  },",
      "};",
    ),
};

/** The policy as plain headers, then as code for each framework. */
export function snippetsFor(policy: CorsPolicy): { form: Form; name: string; code: string }[] {
  // Some names come from a server's schemas, and this is code that people paste. nginx would expand a $.
  const safe = (names: string[]) => names.filter((name) => isHttpToken(name) && !/[$`]/.test(name));
  const checked = {
    ...policy,
    origin: policy.origin.replace(/[^\w.:/[\]-]/g, ""),
    methods: safe(policy.methods),
    allowHeaders: safe(policy.allowHeaders),
    exposeHeaders: safe(policy.exposeHeaders),
  };
  return SNIPPET_FORMS.map((form) => ({ form, name: NAMES[form], code: WRITERS[form](checked) }));
}
