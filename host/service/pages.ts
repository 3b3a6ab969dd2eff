// What the service gives over plain HTTP: the renderer's files, the report's preview, and a place for dropped files.
import { readdirSync, readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { extname } from "node:path";
import { packagePath } from "../package.js";
import { failureOf } from "./failure.js";
import { receiveFile } from "./workspace.js";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const REPORT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'";

export function respond(
  response: ServerResponse,
  status: number,
  body: string | Buffer,
  { type = "text/plain; charset=utf-8", policy = POLICY } = {},
): void {
  response.writeHead(status, {
    "Content-Type": type,
    "Content-Security-Policy": policy,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-store",
  });
  response.end(body);
}

export class Pages {
  private readonly files = new Map<string, string | Buffer>();
  private readonly reports = new Map<string, string>();
  private count = 0;

  /** No address is ever turned into a path: only the files that are listed here can be had. */
  constructor(private readonly token: string) {
    for (const name of readdirSync(packagePath("dist", "renderer")))
      this.files.set(`/${name}`, readFileSync(packagePath("dist", "renderer", name)));
    const page = String(this.files.get("/index.html"));
    this.files.set("/index.html", page.replace(/((?:src|href)="[^"]+)"/g, `$1?token=${token}"`));
  }

  /** Gives the address at which a report is shown, until it is forgotten. */
  preview(html: string): { address: string; forget(): void } {
    const name = `/report-${++this.count}`;
    this.reports.set(name, html);
    return { address: `${name}?token=${this.token}`, forget: () => this.reports.delete(name) };
  }

  async answer(request: IncomingMessage, { pathname, searchParams }: URL, response: ServerResponse): Promise<void> {
    if (request.method === "PUT" && pathname === "/dropped") {
      return receiveFile(searchParams.get("drop") ?? "", searchParams.get("name") ?? "", request).then(
        (path) => respond(response, 201, path),
        (error: unknown) => respond(response, 400, request.errored ? "" : JSON.stringify(failureOf(error))),
      );
    }
    if (request.method !== "GET" && request.method !== "HEAD") return respond(response, 405, "Not allowed.");
    const report = this.reports.get(pathname);
    if (report !== undefined) return respond(response, 200, report, { type: TYPES[".html"], policy: REPORT_POLICY });
    const name = pathname === "/" ? "/index.html" : pathname;
    const file = this.files.get(name);
    if (file === undefined) respond(response, 404, "Not found.");
    else respond(response, 200, file, { type: TYPES[extname(name)] });
  }
}
