import { timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

/** With any port, since a tunnel may change it. Another name is a page that has pointed its own name at us. */
const LOOPBACK = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** The address that a request asks for, if it comes from our own page and has this launch's token. */
export function admit({ headers: { host = "", origin }, url = "" }: IncomingMessage, token: string): URL | undefined {
  const base = `http://${host}`;
  if (!LOOPBACK.test(host) || (origin !== undefined && origin !== base) || !URL.canParse(url, base)) return undefined;
  const address = new URL(url, base);
  const [given, expected] = [address.searchParams.get("token") ?? "", token].map((text) => Buffer.from(text));
  return given.length === expected.length && timingSafeEqual(given, expected) ? address : undefined;
}
