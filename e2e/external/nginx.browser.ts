import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "../support/app";
import { listen } from "../support/listen";
import { brokenServer, expectMended, snippet } from "../support/mending";
import { socketIn, startProgram } from "./programs";

function startNginx(folder, location) {
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  const server = `server { listen unix:${socketIn(folder)}; location / {\n${location}\n} }`;
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid ${folder}/pid; events {} http { access_log off; ${temporary.join(" ")} ${server} }`,
  );
  return startProgram(folder, "nginx", ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
}

test("the nginx snippet mends a server whose CORS headers are wrong", async ({ app, started, folder }) => {
  const broken = await started(listen(brokenServer("origin-list")));
  const mended = await started(startNginx(folder, `proxy_pass ${broken.url};\n${snippet("nginx", app)}`));
  await expectMended(app, broken, mended);
});
