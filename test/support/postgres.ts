import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { findPostgres, POSTGRES_ADVICE } from "../../bin/dev/support/postgres.js";

const NOBODY = 65534;

export type TestPostgres = Awaited<ReturnType<typeof startPostgres>>;

/** A real PostgreSQL on a free loopback port. It logs every statement. Call `stop` when done. */
export async function startPostgres() {
  const tools = findPostgres();
  if (!tools) throw new Error(POSTGRES_ADVICE);
  const folder = mkdtempSync(join(tmpdir(), "veric-pg-"));
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  if (user) chownSync(folder, user.uid, user.gid);
  const address = {
    host: "127.0.0.1",
    port: await freePort(),
    user: "postgres",
    password: "s3cret-for-tests",
    database: "postgres",
  };
  const settings = {
    port: address.port,
    listen_addresses: address.host,
    unix_socket_directories: "",
    log_statement: "all",
    log_line_prefix: "@@",
    fsync: "off",
  };
  const options = { cwd: folder, env: { ...process.env, LC_ALL: "C" }, ...user };
  writeFileSync(join(folder, "password"), address.password, { mode: 0o644 });
  const cluster = ["--pgdata=data", `--username=${address.user}`, "--pwfile=password", "--auth=password"];
  execFileSync(join(tools, "initdb"), [...cluster, "--no-sync", "--encoding=UTF8"], { ...options, stdio: "pipe" });
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const server = spawn(join(tools, "postgres"), ["-D", "data", ...flags], { ...options, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(server, "exit");
  const stopServer = () => server.kill("SIGINT");
  process.once("exit", stopServer);
  let log = "";
  await new Promise<void>((resolve, reject) => {
    server.stderr.setEncoding("utf8").on("data", (text) => {
      log += text;
      if (text.includes("ready to accept connections")) resolve();
    });
    ended.then(() => reject(new Error(`PostgreSQL did not start:\n${log}`)), reject);
  });
  const client = new pg.Client(address);
  await client.connect();

  let marks = 0;
  /** The log arrives through a pipe, so a statement of our own shows how far it has come. */
  async function mark() {
    const text = `select 'mark ${++marks}'`;
    await client.query(text);
    while (!log.includes(text)) await new Promise((resolve) => setTimeout(resolve, 10));
    return log.indexOf(text);
  }

  return {
    ...address,
    url: `postgresql://${address.user}:${address.password}@${address.host}:${address.port}/${address.database}`,
    /** Runs SQL as the superuser. */
    query: (sql: string, values?: unknown[]) => client.query(sql, values),
    /** What `action` gave, and every statement that the server received meanwhile. */
    async logged<Result>(action: () => Promise<Result>) {
      const start = await mark();
      const result = await action();
      const end = await mark();
      const entries = log.slice(start, end).split(/^@@/m).slice(1, -1);
      const statements = entries.flatMap((entry) => /^LOG: +(?:statement|execute [^:]*): (.*)$/s.exec(entry)?.[1]?.trim() ?? []);
      return { result, statements };
    },
    async stop() {
      await client.end();
      process.off("exit", stopServer);
      stopServer();
      await ended;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}
