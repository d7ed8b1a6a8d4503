import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "../support/app";
import { listen } from "../support/listen";
import { brokenServer, expectMended, snippet } from "../support/mending";
import { socketIn, startGo, startProgram, startStarlette } from "./programs";

function startNginx(folder, upstream, code) {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const server = `server { listen unix:${socketIn(folder)}; location / {\nproxy_pass ${upstream};\n${code}\n} }`;
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary.join(" ")} ${server} }`,
  );
  return startProgram(folder, "nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
}

function startCaddy(folder, upstream, code) {
  const site = `http:// {\nbind unix/${socketIn(folder)}\n${code.replace("localhost:3000", upstream)}\n}`;
  writeFileSync(join(folder, "Caddyfile"), `{\nadmin off\nauto_https off\nlog {\nlevel error\n}\n}\n${site}\n`);
  return startProgram(folder, "caddy", ["run"]);
}

// A proxy stands in front of a server whose own headers are wrong, and a framework around one that sends none.
const FORMS = {
  nginx: { start: startNginx, fault: "origin-list" },
  Caddy: { start: startCaddy, fault: "origin-list" },
  "Starlette / FastMCP": { start: startStarlette, fault: "none" },
  Go: { start: startGo, fault: "none" },
};

for (const [name, { start, fault }] of Object.entries(FORMS)) {
  test(`the ${name} snippet mends a server that a page could not use`, async ({ app, started, folder }) => {
    const broken = await started(listen(brokenServer(fault)));
    await expectMended(app, broken, await started(start(folder, broken.url, snippet(name, app))));
  });
}
